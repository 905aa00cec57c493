using System.Runtime.CompilerServices;

namespace IndivCtstm;

public sealed partial class Survival
{
    /// <summary>Weibull on the accelerated-failure-time scale: H(t) = (t / scale)^shape.</summary>
    /// <remarks>R's dweibull. For proportional hazards see <see cref="WeibullPH"/>.</remarks>
    public static Survival Weibull(Expr shape, Expr scale)
    {
        Expr power = shape.Checked("shape", Rule.Positive), logScale = Expr.Log(scale.Checked("scale", Rule.Positive));
        return new("weibull", Family<WeibullFormula>.Instance, [power, -power * logScale, 1 / power], ("shape", shape), ("scale", scale));
    }

    /// <summary>Weibull on the proportional-hazards scale: H(t) = scale * t^shape.</summary>
    /// <remarks>flexsurv's weibullPH. R's own dweibull is <see cref="Weibull"/>.</remarks>
    public static Survival WeibullPH(Expr shape, Expr scale)
    {
        Expr power = shape.Checked("shape", Rule.Positive), logScale = Expr.Log(scale.Checked("scale", Rule.NotNegative));
        return new("weibull_ph", Family<WeibullFormula>.Instance, [power, logScale, 1 / power], ("shape", shape), ("scale", scale));
    }
}

/// <summary>Arguments: the shape, log H(1), and 1 / shape.</summary>
internal readonly struct WeibullFormula : IFormula
{
    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => V.Exp(V.MulAdd(V.Log(t), p[0], p[1]));

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => V.Exp((V.Log(h) - p[1]) * p[2]);
}
