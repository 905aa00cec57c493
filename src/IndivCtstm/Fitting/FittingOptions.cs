namespace IndivCtstm;

/// <summary>The unit of the times in a set of data. A year is 12 months or 365.25 days.</summary>
public enum TimeUnit
{
    /// <summary>Years.</summary>
    Years,

    /// <summary>Months.</summary>
    Months,

    /// <summary>Weeks.</summary>
    Weeks,

    /// <summary>Days.</summary>
    Days,
}

/// <summary>What to fit to a table, and which of its columns hold what. Each property is a flag of <c>ctstm fit</c>.</summary>
public sealed record FittingOptions
{
    /// <summary>The unit of the times.</summary>
    public required TimeUnit Unit { get; init; }

    /// <summary>The column of times; by default "time".</summary>
    public string? Time { get; init; }

    /// <summary>The column that is 1 for an event and 0 for a censored time; by default "status".</summary>
    public string? Status { get; init; }

    /// <summary>The status that means an event, where the codes are not 0 and 1. Every other status is censored.</summary>
    public string? Event { get; init; }

    /// <summary>In place of a status: a column that is 1 for a censored time and 0 for an event, such as CDISC's CNSR.</summary>
    public string? Censored { get; init; }

    /// <summary>The column of times at which rows came under observation, if some entered late.</summary>
    public string? Entry { get; init; }

    /// <summary>In place of a time and a status: the event is in (left, right]. An empty right is censored; equal ends are exact.</summary>
    public (string Left, string Right)? Interval { get; init; }

    /// <summary>The column that multiplies each row's log-likelihood.</summary>
    public string? Weights { get; init; }

    /// <summary>For relative survival: the column of the general population's hazard at each row's time, per unit of time.</summary>
    public string? Background { get; init; }

    /// <summary>Keeps only the rows that have these values in these columns.</summary>
    public IReadOnlyDictionary<string, string>? Where { get; init; }

    /// <summary>The column for each of whose values there are separate fits.</summary>
    public string? By { get; init; }

    /// <summary>The column of treatments that are compared. By default <see cref="By"/>, or else a covariate with categories.</summary>
    public string? Arm { get; init; }

    /// <summary>The families, by their names in a model file. By default the seven standard ones, and any splines.</summary>
    public IReadOnlyList<string>? Families { get; init; }

    /// <summary>The numbers of inner knots: a spline is fitted with each. By default 1.</summary>
    public IReadOnlyList<int>? Knots { get; init; }

    /// <summary>The scales: a spline is fitted on each. By default the hazard's.</summary>
    public IReadOnlyList<SplineScale>? Scales { get; init; }

    /// <summary>Covariates such as "arm + age + arm:age", on the parameter that flexsurv uses, or on the cured share.</summary>
    public string? Covariates { get; init; }

    /// <summary>Covariates on other parameters, by the parameter's name.</summary>
    public IReadOnlyDictionary<string, string>? On { get; init; }

    /// <summary>Reference levels, by column; by default the first in sorted order. A column of numbers here is a factor.</summary>
    public IReadOnlyDictionary<string, string>? References { get; init; }

    /// <summary>The kind of cure model; by default none.</summary>
    public CureModel? Cure { get; init; }

    /// <summary>For an illness-death model from a row for each patient: the columns of progression-free survival.</summary>
    public (string Time, string Status)? ProgressionFree { get; init; }

    /// <summary>With <see cref="ProgressionFree"/>: the columns of overall survival.</summary>
    public (string Time, string Status)? Overall { get; init; }

    /// <summary>Whether the table is in mstate's long form, with the columns from, to, Tstart, Tstop and status.</summary>
    public bool Transitions { get; init; }

    /// <summary>For multi-state data: whether times are since the start. By default they are since entering the state.</summary>
    public bool ClockForward { get; init; }

    internal bool IsMultiState => Transitions || ProgressionFree is not null || Overall is not null;

    internal double UnitsPerYear => Unit switch
    {
        TimeUnit.Years => 1,
        TimeUnit.Months => 12,
        TimeUnit.Weeks => 365.25 / 7,
        TimeUnit.Days => 365.25,
        _ => throw new ArgumentOutOfRangeException(nameof(Unit)),
    };

    internal string UnitName => Unit.ToString().ToLowerInvariant();
}
