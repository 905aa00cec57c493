using System.Runtime.CompilerServices;

namespace IndivCtstm;

public sealed partial class Survival
{
    /// <summary>A constant hazard: H(t) = rate * t. A rate of 0 means never.</summary>
    public static Survival Exponential(Expr rate) =>
        new("exponential", Family<Linear>.Instance, [rate.Checked("rate", Rule.NotNegative)], ("rate", rate))
        {
            Kind = SurvivalKind.Exponential,
        };
}

/// <summary>A multiple: an exponential's rate, a constant hazard ratio or a unit of time. Argument: the factor.</summary>
internal readonly struct Linear : IFormula
{
    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => t * p[0];

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => h / V.Abs(p[0]);
}
