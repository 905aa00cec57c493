namespace IndivCtstm;

/// <summary>One transition at one time, as if it were the only way out, for those who enter its state at time 0.</summary>
public sealed class TransitionCurvePoint
{
    internal TransitionCurvePoint(string group, string strategy, string transition, string from, string to, double time, Estimate?[] values)
    {
        (Group, Strategy, Transition, From, To, Time) = (group, strategy, transition, from, to, time);
        (Hazard, CumulativeHazard, Survival) = (values[0], values[1], values[2]!);
    }

    /// <inheritdoc cref="StrategyEstimate.Group"/>
    public string Group { get; }

    /// <inheritdoc cref="StrategyEstimate.Strategy"/>
    public string Strategy { get; }

    /// <inheritdoc cref="TransitionCount.Transition"/>
    public string Transition { get; }

    /// <inheritdoc cref="TransitionCount.From"/>
    public string From { get; }

    /// <inheritdoc cref="TransitionCount.To"/>
    public string To { get; }

    /// <summary>The time, in years.</summary>
    public double Time { get; }

    /// <summary>
    /// The yearly hazard among those of the group who are left, just after the time (at the horizon, just before). Null for a
    /// fixed time, which has none, and where it is infinite in any sample, as a Weibull's of shape below 1 is at time 0.
    /// </summary>
    public Estimate? Hazard { get; }

    /// <summary>Minus the log of the group's survival. Null where that is 0 in any sample, as it is after a fixed time.</summary>
    public Estimate? CumulativeHazard { get; }

    /// <summary>The weighted mean, over the group's patients, of the chance that the transition has not happened.</summary>
    public Estimate Survival { get; }
}
