using IndivCtstm.Fitting;
using IndivCtstm.Tabulation;

namespace IndivCtstm;

/// <summary>Survival curves fitted to trial data, with what the data show by themselves.</summary>
public sealed class SurvivalFits
{
    private readonly Lazy<ResultTable<KaplanMeierPoint>> kaplanMeier;
    private readonly Lazy<ResultTable<ArmComparison>> comparisons;
    private readonly Lazy<ResultTable<ObservedStateShare>> stateShares;

    private SurvivalFits(Table table, FittingOptions options, CancellationToken cancellation)
    {
        FittingRules.Check(options);
        var log = new FitLog();
        var data = new TrialTable(table, log, options.Where);
        (Options, Source, Endpoints, Covariates) =
            (options, table.Source, new EndpointReader(data, options, log).Read(), new(data, options, log));
        Array.ForEach(Endpoints, new EndpointFitter(options, Covariates, log, cancellation).Fit);
        (Notes, Warnings) = ([.. log.Notes.Distinct()], [.. log.Warnings.Distinct()]);
        (kaplanMeier, comparisons, stateShares) = (new(KaplanMeierTable), new(ComparisonTable), new(StateShareTable));
    }

    /// <summary>Every fit, those that did not converge included: fits.csv.</summary>
    public ResultTable<FittedCurve> Fits => new(
        [.. Endpoints.SelectMany(endpoint => endpoint.Fits)],
        [
            new("fit", fit => fit.Name), new("dist", fit => fit.Family), new("loglik", fit => fit.LogLikelihood),
            new("parameters", fit => fit.ParameterCount), new("aic", fit => fit.Aic), new("bic", fit => fit.Bic),
            new("converged", fit => fit.Converged), new("file", fit => fit.File),
            .. If<FittedCurve>(Options.IsMultiState, new("from", fit => fit.From), new("to", fit => fit.To)),
            .. If(Options.By is not null, new Column<FittedCurve>("group", fit => fit.Group)),
        ]);

    /// <summary>The coefficients of every fit: coefficients.csv.</summary>
    public ResultTable<FittedCoefficient> Coefficients => new(
        [.. Fits.SelectMany(fit => fit.Coefficients)],
        new("fit", row => row.Fit), new("coefficient", row => row.Name), new("estimate", row => row.Estimate),
            new("se", row => row.Se));

    /// <summary>Each arm's Kaplan-Meier curve, at every time at which a row leaves: kaplan_meier.csv.</summary>
    public ResultTable<KaplanMeierPoint> KaplanMeier => kaplanMeier.Value;

    /// <summary>Log-rank tests, Cox hazard ratios and tests of proportional hazards: comparisons.csv.</summary>
    public ResultTable<ArmComparison> Comparisons => comparisons.Value;

    /// <summary>For multi-state data, the Aalen-Johansen estimate for each arm and for "all": aalen_johansen.csv.</summary>
    public ResultTable<ObservedStateShare> StateShares => stateShares.Value;

    /// <summary>How the data were read, and how many patients each rule touched.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Why each fit that failed did so, and anything else that may make a result wrong.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal FittingOptions Options { get; }

    internal string? Source { get; }

    internal Endpoint[] Endpoints { get; }

    internal CovariateSet Covariates { get; }

    internal Endpoint[] Transitions => Array.FindAll(Endpoints, endpoint => endpoint.From is not null);

    /// <summary>The states that can be left, and then the others.</summary>
    internal string[] States => [.. Transitions.Select(one => one.From!).Concat(Transitions.Select(one => one.To!)).Distinct()];

    /// <summary>A fit by its name, such as "weibull".</summary>
    /// <exception cref="ModelException">There is none of that name.</exception>
    public FittedCurve this[string name] => Fits.FirstOrDefault(fit => fit.Name == name)
        ?? throw new ModelException(null, Faults.Phrase.Unknown("fit", name, Fits.Select(fit => fit.Name)));

    /// <summary>Fits curves by maximum likelihood. A fit with no interior maximum is not an error: it is marked, with a warning.</summary>
    /// <exception cref="ModelException">
    /// The options do not go together, a cell is missing or faulty, or covariates are collinear.
    /// </exception>
    /// <exception cref="OperationCanceledException">The fitting was cancelled.</exception>
    public static SurvivalFits Fit(Table data, FittingOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options);
        return new(data, options, cancellation);
    }

    private static Column<T>[] If<T>(bool isWanted, params Column<T>[] columns) => isWanted ? columns : [];

    private ResultTable<KaplanMeierPoint> KaplanMeierTable() => new(
        [
            .. from endpoint in Endpoints
               from arm in endpoint.Arms(Covariates.Arm)
               from point in new ObservedCurve(arm.Rows, Options.IsMultiState ? endpoint.Name : null, arm.Name).Points
               select point,
        ],
        [
            .. If(Options.IsMultiState, new Column<KaplanMeierPoint>("endpoint", row => row.Endpoint)),
            new("group", row => row.Group), new("time", row => row.Time), new("at_risk", row => row.AtRisk),
            new("events", row => row.Events),
            new("censored", row => row.Censored), new("survival", row => row.Survival), new("se", row => row.Se),
            new("lower", row => row.Lower), new("upper", row => row.Upper),
        ]);

    private ResultTable<ArmComparison> ComparisonTable() => new(
        [.. Endpoints.SelectMany(endpoint => ArmTests.Of(endpoint, Covariates))],
        [
            .. If(Options.IsMultiState, new Column<ArmComparison>("endpoint", row => row.Endpoint)),
            new("test", row => row.TestName), new("term", row => row.Term), new("hazard_ratio", row => row.HazardRatio),
            new("lower", row => row.Lower), new("upper", row => row.Upper), new("se", row => row.Se),
            new("chisq", row => row.ChiSquare), new("df", row => row.DegreesOfFreedom), new("p", row => row.P),
        ]);

    private ResultTable<ObservedStateShare> StateShareTable()
    {
        (DataVariable? arm, string[] states) = (Covariates.Arm, States);
        string[] arms = arm?.Levels ?? [];
        return new(
            [
                .. from level in Enumerable.Range(0, arms.Length + (arms.Contains("all") ? 0 : 1))
                   from step in AalenJohansen.Of(states, Transitions, row => level == arms.Length || arm!.Values[row.Row] == level)
                   from state in states.Index()
                   select new ObservedStateShare(arms.ElementAtOrDefault(level) ?? "all", state.Item, step.Time, step.Shares[state.Index]),
            ],
            new("group", row => row.Group), new("state", row => row.State), new("time", row => row.Time),
                new("probability", row => row.Probability));
    }
}
