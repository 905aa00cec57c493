using IndivCtstm.Analysis;
using IndivCtstm.Definitions;
using IndivCtstm.Engines;
using IndivCtstm.Faults;
using IndivCtstm.Tabulation;

namespace IndivCtstm;

/// <summary>One axis of a two-way analysis.</summary>
/// <param name="parameter">"parameter", "parameter.component" or "variable[strategy]".</param>
/// <param name="values">The values to try, rising.</param>
public sealed class TwoWayAxis(string parameter, IEnumerable<double> values)
{
    /// <summary>The parameter's name.</summary>
    public string Parameter { get; } = parameter ?? throw new ArgumentNullException(nameof(parameter));

    /// <summary>The values to try.</summary>
    public IReadOnlyList<double> Values { get; } = [.. values ?? throw new ArgumentNullException(nameof(values))];
}

/// <summary>One strategy at one pair of values of two parameters.</summary>
public sealed class TwoWayResult
{
    internal const int MostPairs = 10_000;

    private TwoWayResult(TwoWayGrid grid, double x, double y, GroupOutcomes group, int strategy, DecisionAnalysis analysis)
    {
        (Grid, X, Y, Group, Strategy) = (grid, x, y, group.Name, analysis.Strategies[strategy]);
        NetMonetaryBenefit = group.BenefitGap(strategy, analysis.ComparatorPosition, analysis.Threshold);
        IsOptimal = group.Best(analysis.Threshold) == strategy;
        IsCloseCall = IsOptimal
            && new Comparison(group, analysis.Strategies, strategy, group.Best(analysis.Threshold, strategy),
                analysis.Threshold).IsCloseCall;
    }

    /// <inheritdoc cref="StrategyEstimate.Group"/>
    public string Group { get; }

    /// <inheritdoc cref="StrategyEstimate.Strategy"/>
    public string Strategy { get; }

    /// <summary>The value of the first parameter.</summary>
    public double X { get; }

    /// <summary>The value of the second parameter.</summary>
    public double Y { get; }

    /// <summary>The net monetary benefit against the comparator, whose own is 0.</summary>
    public double NetMonetaryBenefit { get; }

    /// <summary>Whether this is the strategy with the highest net benefit. At a tie, it is the one with most QALYs.</summary>
    public bool IsOptimal { get; }

    /// <summary>Whether it is the best by so little that another seed could change that.</summary>
    internal bool IsCloseCall { get; }

    internal TwoWayGrid Grid { get; }

    internal static Column<TwoWayResult>[] Columns =>
    [
        new("group", row => row.Group), new("strategy", row => row.Strategy), new("x", row => row.X), new("y", row => row.Y),
        new("net_monetary_benefit", row => row.NetMonetaryBenefit), new("optimal", row => row.IsOptimal),
    ];

    /// <summary>Rows go by group, strategy, x and y.</summary>
    internal static TwoWayResult[] Of(Variants variants, TwoWayAxis x, TwoWayAxis y)
    {
        variants.RequireComparison("a two-way analysis");
        Definition model = variants.Model.Definition;
        FaultList.Refuse(Fault(x, variants) ?? Fault(y, variants)
            ?? (x.Parameter == y.Parameter ? $"both axes are \"{x.Parameter}\"; a two-way analysis needs two parameters." : null)
            ?? Rule.Between(1, MostPairs).Fault("the number of pairs of values", (double)x.Values.Count * y.Values.Count));
        variants.Expected = x.Values.Count * y.Values.Count;
        TwoWayGrid? grid = null;
        List<TwoWayResult[]> pairs = [];
        foreach (var (across, up) in x.Values.SelectMany(across => y.Values.Select(up => (across, up))))
        {
            DecisionAnalysis analysis = variants.Run(
                $"with {x.Parameter} at {Phrase.Number(across)} and {y.Parameter} at {Phrase.Number(up)}",
                () => EngineCatalog.Compile(model.With(x.Parameter, across).With(y.Parameter, up)));
            grid ??= new(x, y, Variants.BaseValue(variants.Model, x.Parameter), Variants.BaseValue(variants.Model, y.Parameter),
                analysis.Comparator, analysis.Threshold);
            pairs.Add([.. analysis.Outcomes.SelectMany(group =>
                analysis.Strategies.Select((_, strategy) => new TwoWayResult(grid, across, up, group, strategy, analysis)))]);
        }

        return [.. pairs[0].SelectMany((_, k) => pairs.Select(rows => rows[k]))];
    }

    private static string? Fault(TwoWayAxis axis, Variants variants) =>
        !variants.Model.Parameters.ContainsKey(axis.Parameter)
            ? Phrase.Unknown("parameter", axis.Parameter, variants.Model.Parameters.Keys)
            : axis.Values.Count == 0 || !axis.Values.All(double.IsFinite)
                || axis.Values.Zip(axis.Values.Skip(1)).Any(two => two.First >= two.Second)
                ? $"the values of \"{axis.Parameter}\" are [{string.Join(", ", axis.Values.Take(20).Select(Phrase.Number))}]; "
                    + "they must be numbers that rise."
                : null;
}
