using System.Runtime.CompilerServices;

namespace IndivCtstm;

/// <summary>The chance that no hazard has ended a stay some time after it began.</summary>
/// <remarks>Under a floor there is no formula for it, and the stay is walked through from its start or from where it was last left.</remarks>
internal sealed unsafe class Exposure(Workspace work, Stretches batch)
{
    private const int MostRemembered = 1 << 18;
    private readonly int[] owners = new int[Workspace.Capacity];

    /// <summary>Fills in the chance for each of some stays.</summary>
    /// <param name="rules">The state.</param>
    /// <param name="stays">Their entry times, times in the state, and results. A walk goes on from the stay before, if it has the same entry.</param>
    /// <param name="walked">By entry time, the duration and cumulative hazard at which walks were left; null to remember none.</param>
    [MethodImpl(Simd.Hot)]
    public void Survive(StateRules rules, Stays stays, Dictionary<double, (double Duration, double Hazard)>? walked)
    {
        if (rules.HasFloor)
        {
            Walk(rules, stays, walked);
        }
        else
        {
            for (int i = 0; i < stays.Count; i++)
            {
                batch.Add(stays.Entry[i], 0, stays.Duration[i]);
            }

            batch.MeasureFromEntry(rules.Hazards);
            Arrays.Copy(batch.Early, stays.Chance, stays.Count);
            batch.Count = 0;
        }

        Simd.Pad(stays.Chance, stays.Count);
        StayValues.Weight(stays.Chance, 1, stays.Chance, stays.Count);
    }

    /// <summary>The position of the first of some rising values that is above x.</summary>
    [MethodImpl(Simd.Inline)]
    public static int FirstAbove(ReadOnlySpan<double> rising, double x) =>
        rising.Length == 0 || rising[0] > x ? 0 : BandedTable.Last(rising, x) + 1;

    [MethodImpl(Simd.Inline)]
    private static bool GoesOn(Stays stays, int i) => i > 0 && stays.Entry[i] == stays.Entry[i - 1] && stays.Duration[i] >= stays.Duration[i - 1];

    [MethodImpl(Simd.Hot)]
    private void Walk(StateRules rules, Stays stays, Dictionary<double, (double Duration, double Hazard)>? walked)
    {
        double longest = Math.Min(1, work.Model.Horizon / 16) * work.Fineness.Scale;
        double[] times = rules.ModelTimes, durations = rules.Durations;
        for (int i = 0; i < stays.Count; i++)
        {
            double entry = stays.Entry[i], end = stays.Duration[i];
            (double at, stays.Chance[i]) = GoesOn(stays, i) ? (stays.Duration[i - 1], 0)
                : walked is not null && walked.TryGetValue(entry, out var left) && left.Duration <= end ? left
                : (0, 0);
            for (int d = FirstAbove(durations, at), t = FirstAbove(times, entry + at); at < end;)
            {
                double duration = d < durations.Length ? durations[d] : end, time = t < times.Length ? times[t] - entry : end;

                // Steps are short at first, where a hazard on time in the state changes fastest.
                double step = longest * (at > 32 ? at / 32 : Math.Clamp(at / 2, 1.0 / 64, 1));
                double next = Math.Min(Math.Min(duration, time), Math.Min(at + step, end));
                (d, t) = (d + (duration <= next ? 1 : 0), t + (time <= next ? 1 : 0));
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

        AddUp(rules, stays);
        if (walked?.Count > MostRemembered)
        {
            walked.Clear();
        }

        for (int i = 0; i < stays.Count; i++)
        {
            stays.Chance[i] += GoesOn(stays, i) ? stays.Chance[i - 1] : 0;
            walked?[stays.Entry[i]] = (stays.Duration[i], stays.Chance[i]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddUp(StateRules rules, Stays stays)
    {
        if (batch.Count > 0)
        {
            batch.Measure(rules.Hazards);
            for (int k = 0; k < batch.Count; k++)
            {
                stays.Chance[owners[k]] += batch.Early[k] + batch.Late[k];
            }

            batch.Count = 0;
        }
    }
}

/// <summary>A batch of stays, each a point of a rule that sums over entry times.</summary>
internal sealed unsafe class Stays(Workspace work)
{
    public double* Entry { get; } = work.NewArray();

    /// <summary>The share of the cohort that each stands for.</summary>
    public double* Weight { get; } = work.NewArray();

    /// <summary>A time in the state.</summary>
    public double* Duration { get; } = work.NewArray();

    /// <summary>The chance of lasting that long.</summary>
    public double* Chance { get; } = work.NewArray();

    public int Count { get; set; }

    public bool IsFull => Count == Workspace.Capacity;

    [MethodImpl(Simd.Inline)]
    public int Add(double entry, double weight, double duration)
    {
        Entry[Count] = entry;
        Weight[Count] = weight;
        Duration[Count] = duration;
        return Count++;
    }
}
