using System.Runtime.CompilerServices;
using IndivCtstm.Families.Special;
using IndivCtstm.Faults;
using IndivCtstm.Vectors;

namespace IndivCtstm.Families;

/// <summary>S = 1 - Phi((log t - meanlog) / sdlog).</summary>
internal sealed class LogNormalEntry() : FittableFamily("lognormal", MeanLog, SdLog)
{
    private static readonly FamilyParameter MeanLog = new("meanlog", Rule.Finite, ParameterLink.Identity, IsLocation: true);
    private static readonly FamilyParameter SdLog = new("sdlog", Rule.Positive, ParameterLink.Log);

    public static Survival Of(Expr meanLog, Expr sdLog)
    {
        Expr mean = MeanLog.Checked(meanLog), sd = SdLog.Checked(sdLog);
        return new("lognormal", Family<LogNormalFormula>.Instance, [mean, sd, 1 / sd], ("meanlog", meanLog), ("sdlog", sdLog));
    }

    public override Survival Make(Expr[] p) => Of(p[0], p[1]);

    public override Taylor Cumulative(in FitTime t, ReadOnlySpan<Taylor> p) => NormalTail<Taylor>.Cumulative(Deviate(t, p));

    public override Taylor LogHazard(in FitTime t, ReadOnlySpan<Taylor> p) => LogDensity(t, p) + Cumulative(t, p);

    public override Taylor LogDensity(in FitTime t, ReadOnlySpan<Taylor> p) => NormalTail<Taylor>.LogDensity(Deviate(t, p)) - p[1] - t.Log;

    public override double[][] Starts(RoughWeibull like) => [[like.LogMedian, Math.Log(1.3 * like.Spread)]];

    private static Taylor Deviate(in FitTime t, ReadOnlySpan<Taylor> p) => (t.Log - p[0]) * Taylor.Exp(-p[1]);
}

/// <summary>Arguments: meanlog, sdlog, 1 / sdlog.</summary>
internal readonly struct LogNormalFormula : IFormula
{
    public static bool IsOnLogTime => true;

    public static Placement? Placement => new(Location: 0, Scale: 1, PerScale: 2);

    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => NormalTail<V>.Cumulative((t - p[0]) * p[2]);

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => V.MulAdd(NormalTail<V>.Inverse(h), p[1], p[0]);
}
