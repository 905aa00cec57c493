using System.Runtime.CompilerServices;
using IndivCtstm.Faults;
using IndivCtstm.Vectors;

namespace IndivCtstm.Families;

/// <summary>H = (t / scale)^shape.</summary>
internal sealed class WeibullEntry() : FittableFamily("weibull", Shape, Scale)
{
    private static readonly FamilyParameter Shape = new("shape", Rule.Positive, ParameterLink.Log);
    private static readonly FamilyParameter Scale = new("scale", Rule.Positive, ParameterLink.Log, IsLocation: true);

    public static Survival Of(Expr shape, Expr scale)
    {
        Expr power = Shape.Checked(shape), logScale = Expr.Log(Scale.Checked(scale));
        return new("weibull", Family<WeibullFormula>.Instance, [power, -power * logScale, 1 / power], ("shape", shape), ("scale", scale));
    }

    public override Survival Make(Expr[] p) => Of(p[0], p[1]);

    public override Taylor Cumulative(in FitTime t, ReadOnlySpan<Taylor> p) => Taylor.Exp(Taylor.Exp(p[0]) * (t.Log - p[1]));

    public override Taylor LogHazard(in FitTime t, ReadOnlySpan<Taylor> p) => p[0] - t.Log + (Taylor.Exp(p[0]) * (t.Log - p[1]));

    public override double[][] Starts(RoughWeibull like) => [[-Math.Log(like.Spread), like.Centre]];
}

/// <summary>H = scale t^shape.</summary>
internal sealed class WeibullPHEntry() : FittableFamily("weibull_ph", Shape, Scale)
{
    private static readonly FamilyParameter Shape = new("shape", Rule.Positive, ParameterLink.Log);
    private static readonly FamilyParameter Scale = new("scale", Rule.NotNegative, ParameterLink.Log, IsLocation: true);

    public override bool IsStandard => false;

    public static Survival Of(Expr shape, Expr scale)
    {
        Expr power = Shape.Checked(shape), logScale = Expr.Log(Scale.Checked(scale));
        return new("weibull_ph", Family<WeibullFormula>.Instance, [power, logScale, 1 / power], ("shape", shape), ("scale", scale));
    }

    public override Survival Make(Expr[] p) => Of(p[0], p[1]);

    public override Taylor Cumulative(in FitTime t, ReadOnlySpan<Taylor> p) => Taylor.Exp((Taylor.Exp(p[0]) * t.Log) + p[1]);

    public override Taylor LogHazard(in FitTime t, ReadOnlySpan<Taylor> p) => p[0] - t.Log + (Taylor.Exp(p[0]) * t.Log) + p[1];

    public override double[][] Starts(RoughWeibull like) => [[-Math.Log(like.Spread), -like.Centre / like.Spread]];
}

/// <summary>Arguments: the shape, log H(1), and 1 / shape.</summary>
internal readonly struct WeibullFormula : IFormula
{
    public static bool IsOnLogTime => true;

    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => V.Exp(V.MulAdd(t, p[0], p[1]));

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => (V.Log(h) - p[1]) * p[2];
}
