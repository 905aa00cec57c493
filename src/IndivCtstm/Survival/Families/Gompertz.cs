using System.Runtime.CompilerServices;

namespace IndivCtstm;

public sealed partial class Survival
{
    /// <summary>Gompertz: h(t) = rate * exp(shape * t). A negative shape leaves a share exp(rate / shape) that never fails.</summary>
    public static Survival Gompertz(Expr shape, Expr rate)
    {
        // A shape this small is 0 to the last digit of H, and can still be divided by.
        Expr given = shape.Checked("shape", Rule.Finite), slope = Expr.If(Expr.Abs(given) < 1e-50, 1e-50, given);
        Expr level = Expr.Abs(rate.Checked("rate", Rule.NotNegative));
        return new(
            "gompertz",
            Family<GompertzFormula>.Instance,
            [slope, level / slope, slope / level, 1 / slope],
            ("shape", shape),
            ("rate", rate));
    }
}

/// <summary>Arguments: shape, rate / shape, and the reciprocal of each of those two, in reverse.</summary>
internal readonly struct GompertzFormula : IFormula
{
    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => p[1] * Elementary<V>.ExpM1(V.Min(p[0] * t, 700));

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => Elementary<V>.Log1P(V.Max(h * p[2], -1)) * p[3];
}
