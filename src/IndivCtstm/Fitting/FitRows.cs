namespace IndivCtstm;

/// <summary>One coefficient of a fit, on the scale on which it was estimated.</summary>
public sealed class FittedCoefficient
{
    internal FittedCoefficient(string fit, string name, double estimate, double standardError) =>
        (Fit, Name, Estimate, Se) = (fit, name, estimate, standardError);

    /// <summary>The fit's name.</summary>
    public string Fit { get; }

    /// <summary>Its name, as in flexsurv.</summary>
    public string Name { get; }

    /// <summary>The estimate.</summary>
    public double Estimate { get; }

    /// <summary>Its standard error.</summary>
    public double Se { get; }
}

/// <summary>A fitted curve at one time.</summary>
public sealed class CurvePrediction
{
    internal CurvePrediction(double time, double survival, double hazard, double restrictedMean) =>
        (Time, Survival, Hazard, RestrictedMean) = (time, survival, hazard, restrictedMean);

    /// <summary>The time, in the data's unit.</summary>
    public double Time { get; }

    /// <summary>The share with no event by then.</summary>
    public double Survival { get; }

    /// <summary>The hazard among them, per unit of time.</summary>
    public double Hazard { get; }

    /// <summary>The area under the survival curve up to then.</summary>
    public double RestrictedMean { get; }
}

/// <summary>The Kaplan-Meier curve just after a time. For events within intervals it is Turnbull's curve, which has no counts.</summary>
public sealed class KaplanMeierPoint
{
    internal KaplanMeierPoint(
        string? endpoint, string group, double time, double? atRisk, double? events,
        double? censored, double survival, double? standardError) =>
        (Endpoint, Group, Time, AtRisk, Events, Censored, Survival, Se) =
            (endpoint, group, time, atRisk, events, censored, survival, standardError);

    /// <summary>In multi-state data, the transition or the kind of survival; otherwise null.</summary>
    public string? Endpoint { get; }

    /// <summary>The arm; "all" if there are none.</summary>
    public string Group { get; }

    /// <summary>The time, in the data's unit.</summary>
    public double Time { get; }

    /// <summary>The number at risk just before it; with weights, their sum.</summary>
    public double? AtRisk { get; }

    /// <summary>The events at that time.</summary>
    public double? Events { get; }

    /// <summary>The rows censored at that time.</summary>
    public double? Censored { get; }

    /// <summary>The share with no event.</summary>
    public double Survival { get; }

    /// <summary>Greenwood's standard error; null once survival is 0, and for Turnbull's curve.</summary>
    public double? Se { get; }

    /// <summary>The lower end of the 95% interval, which is worked out on the log scale as in R's survfit.</summary>
    public double? Lower => Survival / Margin;

    /// <summary>The upper end of the 95% interval.</summary>
    public double? Upper => Margin is { } margin ? Math.Min(Survival * margin, 1) : null;

    private double? Margin => Se is { } error ? Math.Exp(Fitting.ArmTests.Z * error / Survival) : null;
}

/// <summary>The kinds of <see cref="ArmComparison"/>.</summary>
public enum ArmTest
{
    /// <summary>The log-rank test that all arms have one hazard.</summary>
    LogRank,

    /// <summary>A Cox model's hazard ratio, with Wald's test.</summary>
    Cox,

    /// <summary>The test that a Cox model's hazard ratio is constant.</summary>
    ProportionalHazards,
}

/// <summary>A log-rank test, a Cox model's hazard ratio, or a test that such a ratio is constant.</summary>
public sealed class ArmComparison
{
    internal ArmComparison(
        string? endpoint, ArmTest test, bool isAdjusted, string term, double chiSquare, int degreesOfFreedom, double? hazardRatio,
        double? standardError) =>
        (Endpoint, Test, IsAdjusted, Term, ChiSquare, DegreesOfFreedom, HazardRatio, Se) =
            (endpoint, test, isAdjusted, term, chiSquare, degreesOfFreedom, hazardRatio, standardError);

    /// <summary>In multi-state data, the transition or the kind of survival; otherwise null.</summary>
    public string? Endpoint { get; }

    /// <summary>Which kind of comparison it is.</summary>
    public ArmTest Test { get; }

    /// <summary>Whether its Cox model has other covariates than the arm.</summary>
    public bool IsAdjusted { get; }

    /// <summary>The covariate, or the level that is set against its reference.</summary>
    public string Term { get; }

    /// <summary>The statistic.</summary>
    public double ChiSquare { get; }

    /// <summary>Its degrees of freedom.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>Of a Cox model, with Efron's rule for ties.</summary>
    public double? HazardRatio { get; }

    /// <summary>The standard error of the hazard ratio's logarithm.</summary>
    public double? Se { get; }

    /// <summary>The p-value.</summary>
    public double P => MathNet.Numerics.SpecialFunctions.GammaUpperRegularized(DegreesOfFreedom / 2.0, ChiSquare / 2);

    /// <summary>The lower end of the hazard ratio's 95% interval.</summary>
    public double? Lower => HazardRatio / Math.Exp(Fitting.ArmTests.Z * (Se ?? 0));

    /// <summary>The upper end of the hazard ratio's 95% interval.</summary>
    public double? Upper => HazardRatio * Math.Exp(Fitting.ArmTests.Z * (Se ?? 0));

    /// <summary>The test as tables name it.</summary>
    internal string TestName => (IsAdjusted ? "adjusted " : "") + Test switch
    {
        ArmTest.LogRank => "log-rank",
        ArmTest.Cox => "cox",
        _ => "proportional hazards",
    };
}

/// <summary>The Aalen-Johansen estimate of the share in a state just after a time.</summary>
public sealed class ObservedStateShare
{
    internal ObservedStateShare(string group, string state, double time, double probability) =>
        (Group, State, Time, Probability) = (group, state, time, probability);

    /// <summary>The arm; "all" if there are none.</summary>
    public string Group { get; }

    /// <summary>The state.</summary>
    public string State { get; }

    /// <summary>The time since the start, in the data's unit.</summary>
    public double Time { get; }

    /// <summary>The share.</summary>
    public double Probability { get; }
}
