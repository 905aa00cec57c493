using System.Runtime.CompilerServices;
using IndivCtstm.Data;
using IndivCtstm.Engines.Shared;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Exact;

/// <summary>The chance that no hazard ends a stay between two times in the state.</summary>
/// <remarks>Under a floor there is no formula for it, and the stay is walked through.</remarks>
internal sealed unsafe class Exposure(Workspace work, HazardIntervals batch)
{
    private readonly int[] owners = new int[Workspace.Capacity];

    /// <summary>Fills in the chance for each of some stays.</summary>
    [MethodImpl(Simd.Hot)]
    public void Survive(StateRules rules, StayBatch stays)
    {
        if (rules.HasFloor)
        {
            FindClearance(rules, stays);
        }

        for (int i = 0; i < stays.Count; i++)
        {
            stays.Chance[i] = 0;
            if (!(stays.Duration[i] > stays.Since[i]))
            {
                continue;
            }

            if (rules.HasFloor)
            {
                Walk(rules, stays, i);
            }
            else
            {
                owners[batch.Add(stays.Entry[i], stays.Since[i], stays.Duration[i])] = i;
            }
        }

        AddUp(rules, stays);
        for (int i = 0; i < stays.Count && rules.HasFloor; i++)
        {
            stays.Chance[i] += GoesOn(stays, i) ? stays.Chance[i - 1] : 0;
        }

        Simd.Pad(stays.Chance, stays.Count);
        StayValues.Weight(stays.Chance, 1, stays.Chance, stays.Count);
    }

    /// <summary>The position of the first of some rising values that is above x.</summary>
    [MethodImpl(Simd.Inline)]
    public static int FirstAbove(ReadOnlySpan<double> rising, double x) =>
        rising.Length == 0 || rising[0] > x ? 0 : BandedTable.Last(rising, x) + 1;

    /// <summary>The same, by stepping from the last answer, which is quicker where one x is mostly near the one before.</summary>
    [MethodImpl(Simd.Inline)]
    public static int FirstAbove(ReadOnlySpan<double> rising, double x, ref int last)
    {
        int at = Math.Min(last, rising.Length);
        while (at > 0 && rising[at - 1] > x)
        {
            at--;
        }

        while (at < rising.Length && rising[at] <= x)
        {
            at++;
        }

        return last = at;
    }

    /// <summary>A walk's step from a time in the state. Steps are short at first, where a hazard on that time changes fastest.</summary>
    [MethodImpl(Simd.Inline)]
    public static double StepAt(double at, Workspace work) => double.MinNative(1, work.Model.Horizon / 16) * work.Resolution.Scale
        * (at > 32 ? at / 32 : double.MinNative(double.MaxNative(at / 2, 1.0 / 64), 1));

    // Whether a walk can go on from the one before, as those to a stay's payments do.
    [MethodImpl(Simd.Inline)]
    private static bool GoesOn(StayBatch stays, int i) =>
        i > 0 && stays.Entry[i] == stays.Entry[i - 1] && stays.Since[i] == stays.Since[i - 1] && stays.Duration[i] >= stays.Duration[i - 1];

    [MethodImpl(Simd.Hot)]
    private void FindClearance(StateRules rules, StayBatch stays)
    {
        if (rules.Clearance?.Resolution != work.Resolution && FloorClearance.Suits(rules))
        {
            rules.Clearance = new(work, batch, rules);
        }

        double latest = 0;
        for (int i = 0; i < stays.Count; i++)
        {
            latest = double.MaxNative(latest, stays.Entry[i] + stays.Duration[i]);
        }

        rules.Clearance?.Reach(latest);
    }

    [MethodImpl(Simd.Hot)]
    private void Walk(StateRules rules, StayBatch stays, int i)
    {
        double entry = stays.Entry[i], end = stays.Duration[i], at = GoesOn(stays, i) ? stays.Duration[i - 1] : stays.Since[i];
        double[] times = rules.ModelTimes, durations = rules.Durations;
        for (int d = -1, t = -1; at < end;)
        {
            double next = double.MinNative(rules.Clearance?.ClearUntil(at) ?? 0, end);
            if (next > at)
            {
                d = -1;
            }
            else
            {
                (d, t) = d < 0 ? (FirstAbove(durations, at), FirstAbove(times, entry + at)) : (d, t);
                double duration = d < durations.Length ? durations[d] : end, time = t < times.Length ? times[t] - entry : end;
                next = double.MinNative(double.MinNative(duration, time), double.MinNative(at + StepAt(at, work), end));
                (d, t) = (d + (duration <= next ? 1 : 0), t + (time <= next ? 1 : 0));
            }

            if (next > at)
            {
                owners[batch.Add(entry, at, next)] = i;
                at = next;
            }

            if (batch.IsFull)
            {
                AddUp(rules, stays);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddUp(StateRules rules, StayBatch stays)
    {
        if (batch.Count == 0)
        {
            return;
        }

        if (rules.HasFloor)
        {
            batch.Measure(rules.Hazards, withinSteps: rules.Moving.Length == 0 && rules.Clearance is null);
        }
        else
        {
            batch.MeasureWhole(rules.Hazards);
        }

        for (int k = 0; k < batch.Count; k++)
        {
            stays.Chance[owners[k]] += batch.Early[k] + (rules.HasFloor ? batch.Late[k] : 0);
        }

        batch.Count = 0;
    }
}
