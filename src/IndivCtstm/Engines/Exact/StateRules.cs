using System.Runtime.CompilerServices;
using IndivCtstm.Definitions;
using IndivCtstm.Engines.Cohort;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Exact;

/// <summary>A model time at which something in a stay changes at a stroke: a clock's reading plus its origin, if it has one.</summary>
internal readonly record struct StayMark(Node Time, Node? Origin)
{
    /// <summary>Whether it is one of the many small steps of a ramp.</summary>
    public bool IsSlight { get; init; }

    public Dependence Depends => Time.Depends | (Origin?.Depends ?? 0);

    [MethodImpl(Simd.Inline)]
    public double At(Evaluator lanes, int lane) => lanes[Time][lane] + (Origin is null ? 0 : lanes[Origin][lane]);
}

/// <summary>One state as one row meets it in one strategy and sample: its exits, and the times at which its stays are not smooth.</summary>
internal sealed class StateRules
{
    private readonly Workspace work;
    private readonly Exit? oldAge;

    /// <param name="work">Set to the row.</param>
    /// <param name="state">The state.</param>
    /// <param name="withValues">False when only moves are wanted.</param>
    public StateRules(Workspace work, HealthState state, bool withValues)
    {
        (this.work, State) = (work, state);
        Exit[] exits = Array.FindAll(state.Exits, exit => exit.IsIn(work.Lanes.Strategy));
        Hazards = Array.FindAll(exits, exit => exit.Hazard is not null);
        Exits = [.. Hazards, .. Array.FindAll(exits, exit => exit.Hazard is null)];
        oldAge = Exits is [.., { Kind: ExitKind.MaxAge } last] ? last : null;
        Accruals = withValues ? state.Accruals : [];
        OnTransition = withValues ? [.. Exits.SelectMany((exit, way) => exit.OnTransition.Select(value => new Paid(way, value)))] : [];
        HasFloor = Array.Exists(Hazards, exit => exit.Floor is not null);
        Dependence depends = 0;
        Array.ForEach(Exits, exit => depends |= exit.Depends | (exit.Kind == ExitKind.After ? Dependence.Reset : 0));
        Array.ForEach(Accruals, accrual => depends |= accrual.Depends);
        Array.ForEach(OnTransition, paid => depends |= paid.Value.Value.Depends);
        (IsMarkov, ReadsEntryTime) = ((depends & CycleLanes.TimeInState) == 0, depends.HasFlag(Dependence.EntryTime));
        Followed[] followed = !work.Model.ReadsTime ? [] : [.. Hazards.Select(exit => exit.Hazard!.Ratio)
            .Concat(Accruals.Select(accrual => accrual.Followed)).Concat(OnTransition.Select(paid => paid.Value.Followed))
                .OfType<Followed>()];

        // Entries are joined by how smooth their hazards are, which says nothing of a formula of the time in the state.
        ReadsEntryTime |= Array.Exists(followed, value => value.ReadsStateTime);
        Sort(Marks(), followed);
    }

    public HealthState State { get; }

    /// <summary>The strategy's exits: those with a hazard, and then the fixed ones in their order. A way is a position here.</summary>
    public Exit[] Exits { get; }

    public Exit[] Hazards { get; }

    public Accrual[] Accruals { get; }

    public Paid[] OnTransition { get; }

    public bool HasFloor { get; }

    /// <summary>Kept here by <see cref="Exposure"/>, for the sweep in hand.</summary>
    public FloorClearance? Clearance { get; set; }

    /// <summary>Whether all who are in the state are alike, whenever they came.</summary>
    public bool IsMarkov { get; }

    public bool ReadsEntryTime { get; }

    /// <summary>The marks that are the same model time for everyone, rising.</summary>
    public double[] ModelTimes { get; private set; } = [];

    /// <summary>The marks that are the same time in the state for everyone, rising.</summary>
    public double[] Durations { get; private set; } = [];

    /// <summary>
    /// Those of the durations at which nothing but a ramp takes a small step. Stays are cut there, but the grid need not be.
    /// </summary>
    public double[] SlightDurations { get; private set; } = [];

    /// <summary>The same for the model times.</summary>
    public double[] SlightTimes { get; private set; } = [];

    /// <summary>The marks that are neither, because they read the entry time.</summary>
    public StayMark[] Moving { get; private set; } = [];

    /// <summary>The model times of the fixed exits that are the same for everyone.</summary>
    public List<double> Dates { get; } = [];

    /// <summary>The longest that a stay can last, as far as the exits after a constant time say.</summary>
    public double Longest { get; private set; } = double.PositiveInfinity;

    /// <summary>The times, rising, at which any of some values jumps by one clock alone.</summary>
    public static List<double> Jumps(Workspace work, IEnumerable<Followed> values, ClockKind clock)
    {
        const int Most = 20_000;
        work.Enter(0);
        return [.. values.Select(value => Array.FindAll(value.Switches, one => one.Clock == clock)).Where(own => own.Length > 0)
            .SelectMany(own => work.Follower.Jumps(own, 0, work.Model.Horizon, Most)).Distinct().Order()];
    }

    /// <summary>Whether two times are one, by <see cref="Instant"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool Tie(double a, double b) => a >= b * Instant.JustBefore && a <= b * Instant.JustAfter;

    /// <summary>
    /// When and by which way a lane's stay ends if no hazard ends it; -1 for the horizon. The first listed wins a tie, so the way of a
    /// transition with shares is its first.
    /// </summary>
    /// <param name="lane">The lane.</param>
    /// <param name="entry">Its entry time.</param>
    /// <param name="atInstant">False for a lane that stands for a spread of entries, none of which ties with a date.</param>
    [MethodImpl(Simd.Hot)]
    public (double Time, int Way) Deadline(int lane, double entry, bool atInstant)
    {
        (double best, int way) = (work.Model.Horizon, -1);
        for (int k = Exits.Length - 1; k >= Hazards.Length; k--)
        {
            Exit exit = Exits[k];
            double due = work.Lanes[exit.Value!][lane] + (exit.Kind == ExitKind.After ? entry : 0);
            bool isAhead = exit.Kind == ExitKind.After || (atInstant ? due >= entry * Instant.JustBefore : due > entry);
            if (ReferenceEquals(exit, oldAge) ? due < best * Instant.JustBefore : isAhead && due <= best * Instant.JustAfter)
            {
                (best, way) = (Math.Max(Math.Min(due, best), entry), k);
            }
        }

        return (best, way);
    }

    /// <summary>Whether a way keeps a spread of entries a spread. The others can send everyone at one instant.</summary>
    [MethodImpl(Simd.Inline)]
    public bool IsDelay(int way) => way >= 0 && Exits[way].Kind == ExitKind.After && !Exits[way].Value!.DependsOn(Dependence.Lane);

    private List<StayMark> Marks()
    {
        var marks = new List<StayMark>();
        foreach (Exit exit in Exits)
        {
            Node[] times = exit.Hazard is null ? [exit.Value!] : [.. exit.Hazard.Bends, .. exit.Floor?.Bends ?? []];
            for (int k = 0; k < times.Length; k++)
            {
                Node? origin = exit.Kind == ExitKind.After ? work.Model.Graph.ResetOrigin : null;
                marks.Add(new(times[k], origin) { IsSlight = IsSlight(exit.Hazard, k) });
            }

            if (exit.Hazard is null && !exit.Value!.DependsOn(Dependence.Lane))
            {
                double time = work.Lanes[exit.Value][0];
                Longest = exit.Kind == ExitKind.After ? Math.Min(Longest, time) : Longest;
                Dates.AddRange(exit.Kind == ExitKind.After ? [] : new[] { time });
            }
        }

        foreach (Accrual accrual in Accruals)
        {
            foreach (StepFunction? steps in new[] { accrual.Value, accrual.Multiplier })
            {
                Array.ForEach(steps?.Times[1..] ?? [], time => marks.Add(new(time, steps!.Origin)));
            }
        }

        return marks;
    }

    private bool IsSlight(Hazard? hazard, int bend)
    {
        if (hazard is null || !SteppedRatio.In(hazard, out SteppedRatio steps) || steps.After(bend) is not (> 1 and var step)
            || step >= steps.Count - 1
            || steps.Slope(step).DependsOn(Dependence.Lane) || steps.Slope(step - 1).DependsOn(Dependence.Lane))
        {
            return false;
        }

        double before = work.Lanes[steps.Slope(step - 1)][0], after = work.Lanes[steps.Slope(step)][0];
        return Math.Abs(after - before) <= 0.03 * Math.Max(before, after);
    }

    // A mark that does not read the entry time moves with it one for one, or not at all. Two entries tell which.
    private void Sort(List<StayMark> marks, Followed[] followed)
    {
        if (marks.Count + followed.Length == 0)
        {
            return;
        }

        Moving = [.. marks.FindAll(mark => mark.Depends.HasFlag(Dependence.EntryTime)).Distinct()];
        marks.RemoveAll(mark => mark.Depends.HasFlag(Dependence.EntryTime));
        work.Enter(0);
        var first = new double[marks.Count];
        for (int k = 0; k < first.Length; k++)
        {
            first[k] = marks[k].At(work.Lanes, 0);
        }

        work.Enter(1);
        List<double>[] times = [[], []], sharp = [[], []];
        for (int k = 0; k < first.Length; k++)
        {
            if (first[k] > 0 && first[k] < work.Model.Horizon)
            {
                int kind = marks[k].At(work.Lanes, 0) > first[k] + 0.5 ? 1 : 0;
                times[kind].Add(first[k]);
                (marks[k].IsSlight ? null : sharp[kind])?.Add(first[k]);
            }
        }

        for (int kind = 0; kind < 2 && followed.Length > 0; kind++)
        {
            List<double> jumps = Jumps(work, followed, kind == 0 ? ClockKind.Forward : ClockKind.Reset);
            times[kind].AddRange(jumps);
            sharp[kind].AddRange(jumps);
        }

        (ModelTimes, SlightTimes) = (Rising(times[0], []), Rising(times[0], sharp[0]));
        (Durations, SlightDurations) = (Rising(times[1], []), Rising(times[1], sharp[1]));
    }

    private static double[] Rising(List<double> times, List<double> except)
    {
        var distinct = new HashSet<double>(times);
        distinct.ExceptWith(except);
        double[] sorted = [.. distinct];
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>A value paid on leaving by a way.</summary>
    internal sealed record Paid(int Way, OneOff Value);
}
