using System.Runtime.CompilerServices;

namespace IndivCtstm;

public sealed partial class Survival
{
    /// <summary>Log-normal: the logarithm of the time is normal, with this mean and sd.</summary>
    public static Survival LogNormal(Expr meanLog, Expr sdLog)
    {
        Expr mean = meanLog.Checked("meanlog", Rule.Finite), sd = sdLog.Checked("sdlog", Rule.Positive);
        return new("lognormal", Family<LogNormalFormula>.Instance, [mean, sd, 1 / sd], ("meanlog", meanLog), ("sdlog", sdLog));
    }
}

/// <summary>Arguments: meanlog, sdlog, 1 / sdlog.</summary>
internal readonly struct LogNormalFormula : IFormula
{
    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => NormalTail<V>.Cumulative((V.Log(t) - p[0]) * p[2]);

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => V.Exp(V.MulAdd(NormalTail<V>.Inverse(h), p[1], p[0]));
}
