namespace IndivCtstm;

public sealed partial class Results
{
    /// <summary>
    /// The hazard, cumulative hazard and survival of each transition over time, with cure, hazard ratios and floors applied, and
    /// with intervals over the run's PSA samples.
    /// </summary>
    /// <remarks>
    /// A curve is for someone who enters the state at time 0, with no other history: every clock but age starts at 0, and visits
    /// are 1 to that state and 0 to others. Drawn covariates are averaged over. The move at the maximum age has no curve, nor has a
    /// transition that is given as a probability or reads the cycle.
    /// </remarks>
    /// <param name="times">Rising times from 0 to the horizon; by default those of the state probabilities.</param>
    /// <param name="cancellation">Stops the work, which grows with the samples and the different patients.</param>
    /// <exception cref="ModelException">A time is faulty, no transition has a curve, or a value is bad for an entry at time 0.</exception>
    public ResultTable<TransitionCurvePoint> TransitionCurves(IEnumerable<double>? times = null, CancellationToken cancellation = default)
    {
        var plan = new CurvePlan(run.Plan, [.. times ?? Settings.Times]);
        var summary = new CurveSummary(plan, cancellation);
        double? Error(int cell) => SampleSeries.StandardError(randomness, run.Plan.SampleCount, summary.Variance(cell), 0);
        Estimate? At(int cell) => summary.IsFinite(cell) ? new(summary.Mean(cell), summary.Interval(cell), Error(cell)) : null;
        static Column<TransitionCurvePoint>[] Columns(string name, Func<TransitionCurvePoint, Estimate?> of) =>
            [new(name, row => of(row)?.Mean), new($"{name}_lower", row => of(row)?.Lower), new($"{name}_upper", row => of(row)?.Upper)];
        return new(
            plan.Points,
            point =>
            {
                var (series, time) = Math.DivRem(point, plan.Times.Length);
                var (strategy, exit) = plan.Curves[series % plan.Curves.Length];
                return new(
                    run.Plan.Groups[series / plan.Curves.Length],
                    Compiled.Strategies[strategy],
                    exit.Name,
                    Compiled.States[exit.From].Name,
                    Compiled.States[exit.To].Name,
                    plan.Times[time],
                    [At(CurvePlan.Measures * point), At((CurvePlan.Measures * point) + 1), At((CurvePlan.Measures * point) + 2)]);
            },
            [new("group", row => row.Group), new("strategy", row => row.Strategy), new("transition", row => row.Transition),
                new("from", row => row.From), new("to", row => row.To), new("time", row => row.Time),
                .. Columns("hazard", row => row.Hazard),
                .. Columns("cumulative_hazard", row => row.CumulativeHazard), .. Columns("survival", row => row.Survival)]);
    }
}
