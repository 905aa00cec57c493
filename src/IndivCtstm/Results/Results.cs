namespace IndivCtstm;

/// <summary>What a run found. It is immutable, and the same for every engine. Values are per patient.</summary>
public sealed partial class Results
{
    private readonly Accumulator run;
    private readonly Randomness randomness;

    internal Results(Accumulator run)
    {
        this.run = run;
        randomness =
            Settings.Samples == 0 ? Randomness.BaseCase
            : ParameterDraws.AreRandom(Compiled)
            || (Settings.Samples > RunPlan.LeastFreedom && Compiled.Priors.All(prior => prior.Prior.SuppliedRows is null))
                ? Randomness.Samples
            : Randomness.Patients;
    }

    /// <summary>The model as it was run.</summary>
    public Model Model => run.Plan.Model;

    /// <summary>The settings that the run used.</summary>
    public RunSettings Settings => run.Plan.Settings;

    /// <summary>The groups of patients, with "all" last.</summary>
    public IReadOnlyList<string> Groups => [.. run.Plan.Groups];

    /// <summary>The model's warnings, and the run's.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. Model.Warnings, .. RunWarnings.Of(this)];

    /// <summary>The exact engine's estimate of the largest relative error in any outcome; null for the other engines.</summary>
    public double? SolverError => Settings.Engine == Engine.Exact ? run.Error : null;

    /// <summary>Each outcome, at its discount rate and undiscounted.</summary>
    public ResultTable<OutcomeEstimate> Summary =>
        Table(
            OutcomeKinds,
            (group, strategy, kind, at) =>
                new OutcomeEstimate(group, strategy, kind.Name, kind.Rate, null, Cell(at + Layout.Total(kind.Outcome, kind.Discounted))),
            [new("outcome", row => row.Outcome), new("discount_rate", row => row.DiscountRate)]);

    /// <summary>Each outcome in each state.</summary>
    public ResultTable<OutcomeEstimate> ByState => Table(
        [.. OutcomeKinds.SelectMany(kind => Compiled.States.Select(state => (Kind: kind, State: state)))],
        (group, strategy, one, at) => new OutcomeEstimate(
            group, strategy, one.Kind.Name, one.Kind.Rate, one.State.Name, Cell(at + Layout.Value(one.Kind.Outcome, one.Kind.Discounted, one.State.Index))),
        [new("outcome", row => row.Outcome), new("discount_rate", row => row.DiscountRate), new("state", row => row.State)]);

    /// <summary>The share of patients in each state at each of the run's times.</summary>
    public ResultTable<StateProbability> StateProbabilities =>
        Table(
            Compiled.States.Length * Layout.Times,
            (group, strategy, k, at) =>
                new StateProbability(
                    group,
                    strategy,
                    Compiled.States[k / Layout.Times].Name,
                    Settings.Times[k % Layout.Times],
                    Share(at + Layout.Occupancy(k % Layout.Times, k / Layout.Times))),
            [new("state", row => row.State), new("time", row => row.Time)]);

    /// <summary>The share of patients who are ever in each state.</summary>
    public ResultTable<StateReached> Reached => Table(
        Compiled.States,
        (group, strategy, state, at) => new StateReached(group, strategy, state.Name, Share(at + Layout.Reached(state.Index))),
        [new("state", row => row.State)]);

    /// <summary>The expected number of each transition, the move at the maximum age included.</summary>
    public ResultTable<TransitionCount> Transitions => Table(
        [.. Compiled.Exits.Where(exit => !exit.IsStay)],
        (group, strategy, exit, at) => new TransitionCount(
            group, strategy, exit.Name, Compiled.States[exit.From].Name, Compiled.States[exit.To].Name, Cell(at + Layout.Moves(exit.Index))),
        [new("transition", row => row.Transition), new("from", row => row.From), new("to", row => row.To)]);

    /// <summary>Each outcome in each PSA sample.</summary>
    public ResultTable<SampleOutcome> Samples
    {
        get
        {
            OutcomeEstimate[] labels = [.. Summary];
            OutcomeKind[] kinds = OutcomeKinds;
            double[][] values =
            [
                .. labels.Select(
                    (label, k) =>
                        Series(label.Group, label.Strategy, kinds[k % kinds.Length].Outcome, kinds[k % kinds.Length].Discounted).Values),
            ];
            return new(
                run.Plan.SampleCount * labels.Length,
                row => new((row / labels.Length) + 1, labels[row % labels.Length], values[row % labels.Length][row / labels.Length]),
                [new("sample", row => row.Sample), new("group", row => row.Group), new("strategy", row => row.Strategy),
                    new("outcome", row => row.Outcome), new("discount_rate", row => row.DiscountRate), new("value", row => row.Value)]);
        }
    }

    internal CompiledModel Compiled => run.Plan.Compiled;

    /// <summary>The PSA parameters' values in each sample; drawn again when first asked for.</summary>
    internal ParameterDraws Draws => field ??= new(Compiled, Settings);

    private Layout Layout => run.Plan.Layout;

    private OutcomeKind[] OutcomeKinds => [.. Compiled.Outcomes.SelectMany((outcome, k) => outcome.DiscountRate == 0
        ? new OutcomeKind[] { new(k, outcome.Name, 0, true) }
        : [new(k, outcome.Name, outcome.DiscountRate, true), new(k, outcome.Name, 0, false)])];

    /// <summary>Discounted QALYs. The strategy may be left out if there is only one.</summary>
    public Estimate Qalys(string? strategy = null, string group = "all") => Outcome("qalys", strategy, group);

    /// <summary>Discounted total costs. The strategy may be left out if there is only one.</summary>
    public Estimate Costs(string? strategy = null, string group = "all") => Outcome("costs", strategy, group);

    /// <summary>Any outcome, by its name in <see cref="Summary"/>. The strategy may be left out if there is only one.</summary>
    /// <exception cref="ArgumentException">A name is unknown.</exception>
    public Estimate Outcome(string outcome, string? strategy = null, string group = "all", bool discounted = true)
    {
        int total = Layout.Total(Position("outcome", outcome, [.. Compiled.Outcomes.Select(known => known.Name)]), discounted);
        return Cell(run.Plan.Offset(StrategyPosition(strategy), Position("group", group, run.Plan.Groups)) + total);
    }

    /// <summary>The discounted outcomes over everyone, as a table.</summary>
    public override string ToString() =>
        Summary
            .Where(row =>
                row.Group == Population.Everyone
                && Compiled.Outcomes.Any(known => known.Name == row.Outcome && known.DiscountRate == row.DiscountRate))
            .ToString();

    internal static int Position(string kind, string name, string[] known) =>
        Array.IndexOf(known, name) is >= 0 and var position ? position : throw new ArgumentException(Words.Unknown(kind, name, known));

    /// <summary>An outcome in every sample, for analyses to combine.</summary>
    internal SampleSeries Series(string group, string strategy, int outcome, bool discounted = true)
    {
        var (values, deviations) = run.Total(
            StrategyPosition(strategy),
            Position("group", group, run.Plan.Groups),
            Layout.Total(outcome, discounted));
        return new(values, deviations, randomness);
    }

    private int StrategyPosition(string? strategy) => strategy is not null ? Position("strategy", strategy, Compiled.Strategies)
        : Compiled.Strategies.Length == 1 ? 0
        : throw new ArgumentException($"name one of the strategies {Words.List(Compiled.Strategies)}.", nameof(strategy));

    private Estimate Cell(int cell) =>
        new(
            run.Mean(cell),
            run.Interval(cell),
            SampleSeries.StandardError(randomness, run.Plan.SampleCount, run.Variance(cell), run.Noise(cell)));

    // Weights added and taken away again can leave a share a rounding error outside 0 to 1.
    private Estimate Share(int cell)
    {
        static double Tidy(double share) => Rule.Probability.Allows(share) ? Math.Clamp(share, 0, 1) : share;
        Estimate raw = Cell(cell);
        return new(Tidy(raw.Mean), raw.Lower is null ? null : (Tidy(raw.Lower.Value), Tidy(raw.Upper!.Value)), raw.McSe);
    }

    private ResultTable<T> Table<TItem, T>(TItem[] items, Func<string, string, TItem, int, T> row, Column<T>[] labels)
        where T : StrategyEstimate => Table(items.Length, (group, strategy, k, at) => row(group, strategy, items[k], at), labels);

    // Rows go by group, then strategy, then item. Each is given the position of its group's and strategy's cells.
    private ResultTable<T> Table<T>(int items, Func<string, string, int, int, T> row, Column<T>[] labels)
        where T : StrategyEstimate
    {
        string[] groups = run.Plan.Groups, strategies = Compiled.Strategies;
        return new(
            groups.Length * strategies.Length * items,
            k =>
            {
                var (group, strategy) = Math.DivRem(k / items, strategies.Length);
                return row(groups[group], strategies[strategy], k % items, run.Plan.Offset(strategy, group));
            },
            StrategyEstimate.Columns(labels));
    }

    private sealed record OutcomeKind(int Outcome, string Name, double Rate, bool Discounted);
}
