namespace IndivCtstm.Tests;

/// <summary>One patient in one strategy, with their history as it stood on entering the current state.</summary>
internal sealed class Person(int states)
{
    public double Age { get; init; }

    public bool IsMale { get; init; }

    public double Treated { get; init; }

    public double Entry { get; private set; }

    public int[] Visits { get; } = new int[states];

    public double[] LastEntry { get; } = new double[states];

    public void Enter(int state, double time) => (Entry, LastEntry[state], Visits[state]) = (time, time, Visits[state] + 1);
}

/// <summary>A value for the library, and the same as plain code.</summary>
internal sealed record Formula(Expr Expr, Func<Person, double> Of);

/// <summary>A clock for the library, and the model time at which it shows 0.</summary>
internal sealed record PlainClock(Clock Clock, Func<Person, double> Zero);

/// <summary>A schedule for the library, its value at a model time, and the model times at which it jumps or bends.</summary>
internal sealed record PlainSchedule(Schedule Schedule, Func<Person, double, double> At, Func<Person, IEnumerable<double>> Breaks);

/// <summary>A transition, which has a cumulative hazard of model time or a fixed model time.</summary>
internal sealed record PlainTransition(string Name, int From, int To)
{
    public Func<Person, double, double>? Hazard { get; init; }

    public Func<Person, double>? Fixed { get; init; }

    public PlainSchedule? Ratio { get; init; }

    /// <summary>The floor's cumulative hazard.</summary>
    public Func<Person, double, double>? Floor { get; init; }

    public Func<Person, bool> Applies { get; init; } = _ => true;
}

/// <summary>One outcome's values.</summary>
internal sealed record PlainValues(string Outcome, double Force)
{
    public Dictionary<int, PlainSchedule> PerYear { get; } = [];

    public PlainSchedule? Multiplier { get; set; }

    public Formula? AtStart { get; set; }

    public Dictionary<int, Formula> OnEntry { get; } = [];

    public Dictionary<(int From, int To), Formula> OnTransition { get; } = [];

    public Dictionary<int, (Formula Value, double Every, double First, int Limit)> Payments { get; } = [];
}

internal sealed record PlainRow(string Group, double Weight, double Age, string Sex, string? Start_State);

/// <summary>A model as plain code. The last state is death.</summary>
internal sealed record PlainModel(string[] States, double Horizon, double MaxAge, PlainRow[] Rows)
{
    public List<PlainTransition> Transitions { get; } = [];

    public List<PlainValues> Values { get; } = [];

    /// <summary>The share who start in the second state and not the first.</summary>
    public Func<Person, double> StartsSecond { get; set; } = _ => 0;

    /// <summary>Draws an age and a sex, in place of the rows' own.</summary>
    public Func<Random, (double Age, bool IsMale)>? Draw { get; set; }

    public int Dead => States.Length - 1;
}

/// <summary>A stay. It has no transition if the horizon or the maximum age ended it; the horizon leaves To equal to From.</summary>
internal sealed record PlainStay(int From, int To, double Start, double Stop, bool Moved, string? Transition);
