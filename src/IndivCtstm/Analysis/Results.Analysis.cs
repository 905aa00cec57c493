namespace IndivCtstm;

public sealed partial class Results
{
    private Analysed? last;

    /// <summary>Each other strategy against a comparator, by default the first: increments, ICER, net benefit and verdict.</summary>
    /// <exception cref="ModelException">There is no such strategy.</exception>
    public ResultTable<Comparison> Icer(string? comparator = null) => Analyse(new() { Comparator = comparator }).Icer;

    /// <summary>The whole decision analysis: ICERs, the frontier, acceptability and the value of information.</summary>
    /// <exception cref="ModelException">An option is faulty.</exception>
    public DecisionAnalysis Analyse(AnalysisOptions? options = null)
    {
        options ??= new();

        // Files, the report and the workbook ask in turn for the same analysis.
        if (last is { } known && known.Options == options && options.ParameterGroups is null
            && options.WillingnessToPay?.SequenceEqual(known.Analysis.WillingnessToPay) != false)
        {
            return known.Analysis;
        }

        string[] strategies = Compiled.Strategies;
        SampleSeries[] Each(string group, int outcome) => Array.ConvertAll(strategies, strategy => Series(group, strategy, outcome));
        var analysis = new DecisionAnalysis(
            strategies,
            [.. Groups.Select(group =>
                new GroupOutcomes(group, Each(group, IndivCtstm.Outcome.Qalys), Each(group, IndivCtstm.Outcome.Costs), SolverError ?? 0))],
            () => SampledParameters.Of(this).With(options),
            options with
            {
                Threshold = options.Threshold ?? Model.Threshold,
                WillingnessToPay = options.WillingnessToPay ?? Model.WillingnessToPay,
            })
        { Warnings = Warnings, Source = this };
        last = new(options, analysis);
        return analysis;
    }

    private sealed record Analysed(AnalysisOptions Options, DecisionAnalysis Analysis);
}
