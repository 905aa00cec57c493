using IndivCtstm.Faults;
using IndivCtstm.Fitting;

namespace IndivCtstm;

/// <summary>One family fitted to one set of rows by maximum likelihood.</summary>
public sealed class FittedCurve
{
    internal FittedCurve(
        string name, string label, Endpoint endpoint, string? group, CurveModel model, CurveEstimate? estimate, Observation[] rows,
            FittingOptions options)
    {
        (Name, Label, From, To, Group) = (name, label, endpoint.From, endpoint.To, group);
        (Model, Estimate, Rows, Options) = (model, estimate, rows, options);
        Coefficients = estimate is null ? []
            : [.. model.Terms.Select((term, k) =>
                new FittedCoefficient(name, term.Name, estimate.Coefficients[k], Math.Sqrt(estimate.Covariance[k][k])))];
        if (estimate is not null && model.Family.HasBasis)
        {
            // Covariates on the intercept do not change the slope.
            bool differs = Array.Exists(model.Terms, term => term is { Column: not null, Parameter: > 0 });
            GoesNegative = rows.Take(differs ? rows.Length : 1).Any(row => model.Family.GoesNegative(Linked(row.Row)));
        }
    }

    /// <summary>Its name, which is also its file's: "weibull", "spline_odds_2" or "stable-dead-gamma".</summary>
    public string Name { get; }

    /// <summary>The family's name in a model file.</summary>
    public string Family => Model.Family.Name;

    /// <summary>The value of <see cref="FittingOptions.By"/> in its rows; null without that.</summary>
    public string? Group { get; }

    /// <summary>The state that its transition leaves; null if it is not a transition's.</summary>
    public string? From { get; }

    /// <summary>The state that its transition enters; null if it is not a transition's.</summary>
    public string? To { get; }

    /// <summary>Whether an interior maximum was found. If not, there are no estimates, and a warning says why.</summary>
    public bool Converged => Estimate is not null;

    /// <summary>The maximum. In relative survival it leaves out the background's cumulative hazard, a constant.</summary>
    public double? LogLikelihood => Estimate?.LogLikelihood;

    /// <summary>The number of coefficients.</summary>
    public int ParameterCount => Model.Terms.Length;

    /// <summary>Akaike's information criterion.</summary>
    public double? Aic => (2 * ParameterCount) - (2 * LogLikelihood);

    /// <summary>The Bayesian information criterion, with the number of rows as the sample's size.</summary>
    public double? Bic => (ParameterCount * Math.Log(Rows.Length)) - (2 * LogLikelihood);

    /// <summary>The estimates, with flexsurv's names, order and scales: a Weibull's "shape" is the logarithm of its shape.</summary>
    public IReadOnlyList<FittedCoefficient> Coefficients { get; }

    /// <summary>The covariance of the coefficients: the inverse of the observed information.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Covariance => [.. Estimate?.Covariance.Select(Array.AsReadOnly) ?? []];

    /// <summary>Its name without its endpoint and group.</summary>
    internal string Label { get; }

    internal CurveModel Model { get; }

    internal CurveEstimate? Estimate { get; }

    internal Observation[] Rows { get; }

    internal FittingOptions Options { get; }

    internal bool GoesNegative { get; }

    /// <summary>Whether a model can run with it.</summary>
    internal bool IsUsable => Converged && !GoesNegative;

    internal string? File => Converged ? Name + ".json" : null;

    /// <summary>The curve at some times, in the data's unit. In relative survival it is relative survival and the excess hazard.</summary>
    /// <param name="times">Times above 0.</param>
    /// <param name="patients">
    /// A row of covariates for each patient, whose survival is averaged. By default the rows that were fitted, with their weights.
    /// </param>
    /// <exception cref="ModelException">The fit did not converge, a time is not above 0, or a patient's covariate is faulty.</exception>
    public ResultTable<CurvePrediction> Predict(IEnumerable<double> times, Table? patients = null)
    {
        RequireConverged();
        double[] at = [.. times];
        Array.ForEach(at, time => FaultList.Refuse(Rule.Positive.Fault("a time", time)));
        var curve = new AverageCurve(Model, patients is null ? [.. Rows.Select(row => (Linked(row.Row), row.Weight))] : Profiles(patients));
        return new(
            Array.ConvertAll(at, time => new CurvePrediction(time, curve.Survival(time), curve.Hazard(time), curve.RestrictedMean(time))),
            new("time", row => row.Time),
            new("survival", row => row.Survival),
            new("hazard", row => row.Hazard),
            new("restricted_mean", row => row.RestrictedMean));
    }

    /// <summary>Its name.</summary>
    public override string ToString() => Name;

    internal void RequireConverged() =>
        FaultList.Refuse(Converged ? null : $"{Name} has no estimates, because no interior maximum was found; choose another fit.");

    internal double[] Linked(int row) => Model.Linked(Estimate!.Coefficients, variable => variable.Values[row]);

    private (double[] Linked, double Weight)[] Profiles(Table patients)
    {
        var data = new TrialTable(patients, new());
        Dictionary<DataVariable, double[]> values = Model.Variables.ToDictionary(fitted => fitted, fitted =>
        {
            if (fitted.Levels is null)
            {
                return data.Numbers(data.Column(fitted.Name, "the fit"), Rule.Finite);
            }

            DataVariable given = data.Variable(fitted.Name, "the fit", true);
            int[] positions = Array.ConvertAll(
                given.Levels!, level => Array.FindIndex(fitted.Levels, known => DataVariable.Key(known) == DataVariable.Key(level)));
            data.Require(
                row => positions[(int)given.Values[row]] >= 0,
                row => Phrase.Unknown($"level of {fitted.Name}", given.Levels![(int)given.Values[row]], fitted.Levels));
            return Array.ConvertAll(given.Values, level => (double)positions[(int)level]);
        });
        return Array.ConvertAll(data.Rows, row => (Model.Linked(Estimate!.Coefficients, variable => values[variable][row]), 1.0));
    }
}
