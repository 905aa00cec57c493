using System.Runtime.CompilerServices;

namespace IndivCtstm;

public sealed partial class Survival
{
    /// <summary>Gamma, by its shape and rate; the mean time is shape / rate.</summary>
    public static Survival Gamma(Expr shape, Expr rate)
    {
        Expr a = shape.Checked("shape", Rule.Between(1e-4, 1e12)), q = 1 / Expr.Sqrt(a);
        Expr[] arguments = GeneralisedGammaFormula.Arguments(Expr.Log(a / rate.Checked("rate", Rule.Positive)), q, q);
        return new("gamma", Family<GeneralisedGammaFormula>.Instance, arguments, ("shape", shape), ("rate", rate));
    }

    /// <summary>Prentice's generalised gamma: log-normal at q = 0, Weibull at q = 1, gamma at q = sigma.</summary>
    /// <remarks>flexsurv's gengamma, not its gengamma.orig.</remarks>
    public static Survival GeneralisedGamma(Expr mu, Expr sigma, Expr q)
    {
        // A q this small is 0 to the last digit of H, and can still be divided by.
        Expr given = q.Checked("q", Rule.Between(-100, 100)), skew = Expr.If(Expr.Abs(given) < 1e-30, 1e-30, given);
        Expr[] arguments = GeneralisedGammaFormula.Arguments(mu.Checked("mu", Rule.Finite), sigma.Checked("sigma", Rule.Positive), skew);
        return new("gengamma", Family<GeneralisedGammaFormula>.Instance, arguments, ("mu", mu), ("sigma", sigma), ("q", q));
    }
}

/// <summary>Arguments: mu, sigma, 1 / sigma, then q, a = 1 / q^2 and the error of Stirling's formula at a.</summary>
internal readonly struct GeneralisedGammaFormula : IFormula
{
    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => new GammaTail<V>(p[3], p[4], p[5]).Cumulative((V.Log(t) - p[0]) * p[2]);

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => V.Exp(V.MulAdd(new GammaTail<V>(p[3], p[4], p[5]).Inverse(h), p[1], p[0]));

    public static Expr[] Arguments(Expr mu, Expr sigma, Expr q)
    {
        Expr a = 1 / (q * q);
        return [mu, sigma, 1 / sigma, q, a, Expr.Function(StirlingError, a)];
    }

    private static double StirlingError(ReadOnlySpan<double> arguments)
    {
        double a = arguments[0], r = 1 / (a * a);
        return a > 15
            ? ((1.0 / 12) - (r * ((1.0 / 360) - (r * ((1.0 / 1260) - (r * ((1.0 / 1680) - (r / 1188)))))))) / a
            : MathNet.Numerics.SpecialFunctions.GammaLn(a) - ((a - 0.5) * Math.Log(a)) + a - NormalTail<Native>.LogRootTwoPi;
    }
}
