using System.Runtime.CompilerServices;
using IndivCtstm.Faults;
using IndivCtstm.Vectors;

namespace IndivCtstm.Families;

/// <summary>S = 1 / (1 + (t / scale)^shape).</summary>
internal sealed class LogLogisticEntry() : FittableFamily("loglogistic", Shape, Scale)
{
    private static readonly FamilyParameter Shape = new("shape", Rule.Positive, ParameterLink.Log);
    private static readonly FamilyParameter Scale = new("scale", Rule.Positive, ParameterLink.Log, IsLocation: true);

    public static Survival Of(Expr shape, Expr scale)
    {
        Expr power = Shape.Checked(shape), logScale = Expr.Log(Scale.Checked(scale));
        return new("loglogistic", Family<LogLogisticFormula>.Instance, [power, logScale, 1 / power], ("shape", shape), ("scale", scale));
    }

    public override Survival Make(Expr[] p) => Of(p[0], p[1]);

    public override Taylor Cumulative(in FitTime t, ReadOnlySpan<Taylor> p) => Elementary<Taylor>.Softplus(LogOdds(t, p));

    public override Taylor LogHazard(in FitTime t, ReadOnlySpan<Taylor> p) => p[0] - t.Log - Elementary<Taylor>.Softplus(-LogOdds(t, p));

    public override double[][] Starts(RoughWeibull like) => [[Math.Log(1.3 / like.Spread), like.LogMedian]];

    private static Taylor LogOdds(in FitTime t, ReadOnlySpan<Taylor> p) => Taylor.Exp(p[0]) * (t.Log - p[1]);
}

/// <summary>Arguments: shape, log scale, 1 / shape.</summary>
internal readonly struct LogLogisticFormula : IFormula
{
    public static bool IsOnLogTime => true;

    public static Placement? Placement => new(Location: 1, Scale: 2, PerScale: 0);

    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => Elementary<V>.Softplus((t - p[1]) * p[0]);

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => V.MulAdd(Elementary<V>.InverseSoftplus(h), p[2], p[1]);
}
