using System.Runtime.CompilerServices;

namespace IndivCtstm;

public sealed partial class Survival
{
    /// <summary>Log-logistic: S(t) = 1 / (1 + (t / scale)^shape).</summary>
    public static Survival LogLogistic(Expr shape, Expr scale)
    {
        Expr power = shape.Checked("shape", Rule.Positive), logScale = Expr.Log(scale.Checked("scale", Rule.Positive));
        return new("loglogistic", Family<LogLogisticFormula>.Instance, [power, logScale, 1 / power], ("shape", shape), ("scale", scale));
    }
}

/// <summary>Arguments: shape, log scale, 1 / shape.</summary>
internal readonly struct LogLogisticFormula : IFormula
{
    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => Elementary<V>.Softplus((V.Log(t) - p[1]) * p[0]);

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => V.Exp(V.MulAdd(Elementary<V>.InverseSoftplus(h), p[2], p[1]));
}
