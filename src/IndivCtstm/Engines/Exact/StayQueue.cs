using System.Runtime.CompilerServices;
using IndivCtstm.Expressions;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Exact;

/// <summary>Gathers the stays that stand for one state's entries, finds which are still going on, and sends those through a cell.</summary>
internal sealed unsafe class StayQueue
{
    // A stay that stands for less than this share of those in the state is forgotten.
    private const double Gone = 1e-30;
    private static readonly Density[] Bases = [Density.Of(1, 0, 0), Density.Of(0, 1, 0), Density.Of(0, 0, 1)];
    private readonly Workspace work;
    private readonly StayIntegrator integrator;
    private readonly int[] sources = new int[Workspace.Capacity], slots = new int[Workspace.Capacity];
    private readonly bool[] instants = new bool[Workspace.Capacity];
    private readonly (double Time, int Way)[] dues = new (double, int)[Workspace.Capacity];
    private double[] marks = [], ownCuts = [], entryCuts = [], entrySpans = [];
    private Occupants owner = null!;
    private TimeCell cell;
    private ArraySegment<double> ramp;
    private bool isNew;
    private int lastCut;

    public StayQueue(Workspace work)
    {
        (this.work, Batch, Stays) = (work, new HazardIntervals(work), new StayBatch(work));
        (integrator, Exposure) = (new StayIntegrator(work, Batch), new Exposure(work, new HazardIntervals(work)));
    }

    /// <summary>Free for other uses outside <see cref="Begin"/> and <see cref="End"/>, as <see cref="Stays"/> is.</summary>
    public HazardIntervals Batch { get; }

    public StayBatch Stays { get; }

    public Exposure Exposure { get; }

    /// <summary>How many of those added were in the state at the cell's start.</summary>
    public double Present { get; private set; }

    private int CutCount { get; set; }

    /// <summary>
    /// Starts on a state. With one response, earlier entries follow; with three, those in the cell, for one entry in each part.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Begin(Occupants state, TimeCell step, Response[] responses)
    {
        (owner, cell, isNew, Present) = (state, step, responses.Length > 1, 0);
        integrator.Begin(state.Rules, step, responses, state.History.Left);
        foreach (Response response in responses)
        {
            response.Clear();
        }

        int first = Exposure.FirstAbove(state.Rules.SlightTimes, step.From);
        ramp = new(state.Rules.SlightTimes, first, Exposure.FirstAbove(state.Rules.SlightTimes, step.Until) - first);
        int room = (TimeCell.Parts + 2) * state.Mesh.Points.Length;
        (entryCuts, entrySpans) = entryCuts.Length < room ? (new double[2 * room], new double[2 * room]) : (entryCuts, entrySpans);
        CutCount = !isNew && state.Rules.IsMarkov ? 0 : state.Mesh.EntryCuts(step, work.Resolution, entryCuts, entrySpans);
    }

    /// <summary>Adds some entries.</summary>
    /// <param name="entries">The entries.</param>
    /// <param name="source">Their position among the state's, which is told if any of them are still there; or -1.</param>
    [MethodImpl(Simd.Hot)]
    public void Add(in Entries entries, int source)
    {
        if (entries.IsInstant)
        {
            Add(entries, entries.Span.From, entries.Density.Mass, source, 3 * source);
            return;
        }

        double from = entries.Span.From;
        if (isNew || entries.Marks is not null)
        {
            foreach (double cut in SharpCuts(entries))
            {
                AddRange(entries, from, cut, source);
                from = cut;
            }
        }

        AddRange(entries, from, entries.Span.Until, source);
    }

    public void End()
    {
        Send();
        integrator.Flush();
    }

    // The entries that a mark meets just at the end of a part, from a parabola through the mark's three known times.
    private List<double> SharpCuts(in Entries entries)
    {
        List<double> cuts = isNew ? [cell.Start(1), cell.Start(2)] : [];
        double reach = 0.5 - TimeCell.Points[0];
        for (int k = 0; k < entries.Marks?.Length; k += 3)
        {
            double low = entries.Marks[k], middle = entries.Marks[k + 1], high = entries.Marks[k + 2];
            double slope = (high - low) / (2 * reach), bend = (high + low - (2 * middle)) / (2 * reach * reach);
            for (int part = 0; part <= TimeCell.Parts && !StateRules.Tie(low, high); part++)
            {
                double gap = middle - cell.Start(part),
                    q = -(slope + Math.CopySign(Math.Sqrt((slope * slope) - (4 * bend * gap)), slope)) / 2;
                foreach (double root in (ReadOnlySpan<double>)[gap / q, q / bend])
                {
                    if (Math.Abs(root) < 0.5)
                    {
                        cuts.Add(entries.Span.At(0.5 + root));
                    }
                }
            }
        }

        cuts.Sort();
        return cuts;
    }

    [MethodImpl(Simd.Hot)]
    private void AddRange(in Entries entries, double from, double until, int source)
    {
        for (int k = Exposure.FirstAbove(entryCuts.AsSpan(0, CutCount), from, ref lastCut); k < CutCount && entryCuts[k] < until; k++)
        {
            if (until - from > entrySpans[k] && entryCuts[k] - from > 0.4 * entrySpans[k])
            {
                AddRule(entries, from, entryCuts[k], source);
                from = entryCuts[k];
            }
        }

        AddRule(entries, from, until, source);
    }

    [MethodImpl(Simd.Hot)]
    private void AddRule(in Entries entries, double from, double until, int source)
    {
        // A sliver that rounding has left would put its points on an edge, where nobody enters.
        double perWidth = 1 / entries.Span.Width, share = (until - from) * perWidth;
        bool isWhole = from == entries.Span.From && until == entries.Span.Until;
        for (int q = 0; q < 3 && until - from > 4e-15 * until; q++)
        {
            double entry = from + (TimeCell.Points[q] * (until - from)), weight = TimeCell.Weights[q] * share;
            weight *= isNew ? 1 : entries.Density.At((entry - entries.Span.From) * perWidth);
            Add(entries, entry, weight, source, isWhole ? (3 * source) + q : -1);
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Add(in Entries entries, double entry, double weight, int source, int slot)
    {
        int i = Stays.Add(entry, weight, double.MaxNative(cell.From - entry, 0), double.MaxNative(entries.Since - entry, 0));
        (sources[i], slots[i], instants[i]) = (source, slot, entries.IsInstant && source >= 0);
        if (Stays.IsFull)
        {
            Send();
        }
    }

    [MethodImpl(Simd.Apart)]
    private void Send()
    {
        int count = Stays.Count;
        if (count == 0)
        {
            return;
        }

        StateRules rules = owner.Rules;
        ReadDeadlines(rules);
        bool allLasted = isNew || rules.IsMarkov || rules.Hazards.Length == 0;
        if (!allLasted)
        {
            Exposure.Survive(rules, Stays);
        }

        double faint = isNew || rules.IsMarkov ? 0 : Gone * Math.Abs(owner.Held);
        Span<double> weight = stackalloc double[isNew ? TimeCell.Parts : 1];
        for (int i = 0; i < count; i++)
        {
            double entry = Stays.Entry[i], chance = allLasted ? 1 : Stays.Chance[i];
            bool together = dues[i].Way >= 0 && (instants[i] || !rules.IsDelay(dues[i].Way));
            if (Math.Abs(Stays.Weight[i] * chance) < faint
                || (!isNew && dues[i].Way >= 0 && dues[i].Time <= cell.From * (together ? Instant.JustAfter : 1)))
            {
                continue;
            }

            if (sources[i] >= 0)
            {
                owner.History.Keep(sources[i]);
            }

            Present += weight[0] = Stays.Weight[i] * chance;
            for (int part = 0; isNew && part < TimeCell.Parts; part++)
            {
                weight[part] = Stays.Weight[i] * Bases[part].At((entry - cell.From) / cell.Width);
            }

            integrator.Follow(entry, weight, dues[i], together && StateRules.Tie(dues[i].Time, cell.Until), CutsOf(i, rules.Moving.Length),
                slots[i]);
        }

        Stays.Count = 0;
    }

    // The marks are copied, because the lanes move on before the stays are done with.
    [MethodImpl(Simd.Hot)]
    private void ReadDeadlines(StateRules rules)
    {
        int count = Stays.Count, moving = rules.Moving.Length;
        marks = marks.Length < count * moving ? new double[Workspace.Capacity * moving] : marks;
        if (moving == 0 && rules.Exits.Length == rules.Hazards.Length)
        {
            work.Spend(count + Simd.Width);
            dues.AsSpan(0, count).Fill((work.Model.Horizon, -1));
            return;
        }

        work.Enter(Stays.Entry, count);
        for (int i = 0; i < count; i++)
        {
            dues[i] = rules.Deadline(i, Stays.Entry[i], instants[i]);
            for (int k = 0; k < moving; k++)
            {
                marks[(i * moving) + k] = rules.Moving[k].At(work.Lanes, i) - Stays.Entry[i];
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private ReadOnlySpan<double> CutsOf(int stay, int moving)
    {
        ReadOnlySpan<double> shared = owner.TimeCuts;
        if (moving + ramp.Count == 0)
        {
            return shared;
        }

        double entry = Stays.Entry[stay];
        shared = shared[Exposure.FirstAbove(shared, Stays.Duration[stay])..Exposure.FirstAbove(shared, cell.Until - entry)];
        int count = shared.Length + moving + ramp.Count;
        ownCuts = ownCuts.Length < count ? new double[2 * count] : ownCuts;
        shared.CopyTo(ownCuts);
        Array.Copy(marks, stay * moving, ownCuts, shared.Length, moving);
        for (int k = 0; k < ramp.Count; k++)
        {
            ownCuts[shared.Length + moving + k] = ramp[k] - entry;
        }

        Array.Sort(ownCuts, 0, count);
        return ownCuts.AsSpan(0, count);
    }
}
