using System.Runtime.CompilerServices;
using IndivCtstm.Families.Special;
using IndivCtstm.Faults;
using IndivCtstm.Vectors;

namespace IndivCtstm.Families;

/// <summary>S = Q(shape, rate t): the generalised gamma whose q equals its sigma.</summary>
internal sealed class GammaEntry() : FittableFamily("gamma", Shape, Rate)
{
    private static readonly FamilyParameter Shape = new("shape", Rule.Between(1e-4, 1e12), ParameterLink.Log);
    private static readonly FamilyParameter Rate = new("rate", Rule.Positive, ParameterLink.Log, IsLocation: true);

    public static Survival Of(Expr shape, Expr rate)
    {
        Expr a = Shape.Checked(shape), q = 1 / Expr.Sqrt(a);
        Expr[] arguments = GeneralisedGammaFormula.Arguments(Expr.Log(a / Rate.Checked(rate)), q, q);
        return new("gamma", Family<GeneralisedGammaFormula>.Instance, arguments, ("shape", shape), ("rate", rate));
    }

    public override Survival Make(Expr[] p) => Of(p[0], p[1]);

    public override Taylor Cumulative(in FitTime t, ReadOnlySpan<Taylor> p) =>
        GeneralisedGammaEntry.CumulativeOf(t, p[0] - p[1], p[0] * -0.5, Taylor.Exp(p[0] * -0.5));

    public override Taylor LogHazard(in FitTime t, ReadOnlySpan<Taylor> p) => LogDensity(t, p) + Cumulative(t, p);

    public override Taylor LogDensity(in FitTime t, ReadOnlySpan<Taylor> p) =>
        GeneralisedGammaEntry.LogDensityOf(t, p[0] - p[1], p[0] * -0.5, Taylor.Exp(p[0] * -0.5));

    public override double[][] Starts(RoughWeibull like)
    {
        double logShape = 0.01 - (1.5 * Math.Log(like.Spread));
        return [[logShape, logShape - like.Centre]];
    }
}

/// <summary>Prentice's generalised gamma.</summary>
internal sealed class GeneralisedGammaEntry() : FittableFamily("gengamma", Mu, Sigma, Q)
{
    private static readonly FamilyParameter Mu = new("mu", Rule.Finite, ParameterLink.Identity, IsLocation: true);
    private static readonly FamilyParameter Sigma = new("sigma", Rule.Positive, ParameterLink.Log);
    private static readonly FamilyParameter Q = new("q", Rule.Between(-100, 100), ParameterLink.Identity) { Coefficient = "Q" };

    public static Survival Of(Expr mu, Expr sigma, Expr q)
    {
        // A q this small is 0 to the last digit of H, and can still be divided by.
        Expr given = Q.Checked(q), skew = Expr.If(Expr.Abs(given) < 1e-30, 1e-30, given);
        Expr[] arguments = GeneralisedGammaFormula.Arguments(Mu.Checked(mu), Sigma.Checked(sigma), skew);
        return new("gengamma", Family<GeneralisedGammaFormula>.Instance, arguments, ("mu", mu), ("sigma", sigma), ("q", q));
    }

    public static Taylor CumulativeOf(in FitTime t, Taylor mu, Taylor logSigma, Taylor q) =>
        Tail(q).Cumulative((t.Log - mu) * Taylor.Exp(-logSigma));

    public static Taylor LogDensityOf(in FitTime t, Taylor mu, Taylor logSigma, Taylor q) =>
        Tail(q).LogDensity((t.Log - mu) * Taylor.Exp(-logSigma)) - logSigma - t.Log;

    public override Survival Make(Expr[] p) => Of(p[0], p[1], p[2]);

    public override Taylor Cumulative(in FitTime t, ReadOnlySpan<Taylor> p) => CumulativeOf(t, p[0], p[1], p[2]);

    public override Taylor LogHazard(in FitTime t, ReadOnlySpan<Taylor> p) => LogDensity(t, p) + Cumulative(t, p);

    public override Taylor LogDensity(in FitTime t, ReadOnlySpan<Taylor> p) => LogDensityOf(t, p[0], p[1], p[2]);

    // The likelihood may have a peak on each side of q = 0. Each start has about the Weibull's mean and spread of log time. None
    // has a whole 1 / q^2, at which the tail's continued fraction ends before its derivatives have converged.
    public override double[][] Starts(RoughWeibull like) => Array.ConvertAll([0.9, 0.01, -0.9, 2.2, -2.2], q =>
    {
        double sigma = 1.28 * like.Spread / Math.Sqrt(1 + (0.7 * q * q));
        return new[] { like.Centre - (0.577 * like.Spread) + (0.6 * q * sigma), Math.Log(sigma), q };
    });

    private static GammaTail<Taylor> Tail(Taylor q)
    {
        // The error of Stirling's formula by its series, at a itself if that is large, and otherwise at a + 10 and stepped back.
        Taylor square = q * q, a = 1 / square, small = a < 10, r = Taylor.Select(small, 1 / (a + 10), square);
        Taylor error = r * Elementary<Taylor>.Polynomial(
            r * r, [1.0 / 156, -691.0 / 360_360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12]);
        if (Taylor.Any(small))
        {
            Taylor pair = a * (a + 9), product = pair * (pair + 8) * (pair + 14) * (pair + 18) * (pair + 20);
            error += Taylor.Select(small, ((a + 9.5) * Taylor.Log(a + 10)) - ((a - 0.5) * Taylor.Log(a)) - Taylor.Log(product) - 10, 0);
        }

        return new(q, a, error);
    }
}

/// <summary>Arguments: mu, sigma, 1 / sigma, then q, a = 1 / q^2 and the error of Stirling's formula at a.</summary>
internal readonly struct GeneralisedGammaFormula : IFormula
{
    public static bool IsOnLogTime => true;

    public static Placement? Placement => new(Location: 0, Scale: 1, PerScale: 2);

    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => new GammaTail<V>(p[3], p[4], p[5]).Cumulative((t - p[0]) * p[2]);

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => V.MulAdd(new GammaTail<V>(p[3], p[4], p[5]).Inverse(h), p[1], p[0]);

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
