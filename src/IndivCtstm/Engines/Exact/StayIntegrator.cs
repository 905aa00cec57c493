using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Exact;

/// <summary>Takes stays through one cell, stretch by stretch, and adds up their moves and values.</summary>
/// <remarks>
/// A stretch is solved with hazards that are constant over each half, and again with hazards constant over the whole, and the two
/// are extrapolated. That is exact for constant hazards however high, and loses nobody.
/// </remarks>
internal sealed unsafe class StayIntegrator(Workspace work, HazardIntervals batch)
{
    private const int Room = Workspace.Capacity + Simd.Width;
    private readonly Buffer<Tag> tags = work.Arena.Take<Tag>(Workspace.Capacity);
    private readonly Buffer<double> weights = work.Arena.Take<double>(TimeCell.Parts * Room), keep = work.NewArray();
    private readonly Buffer<double> first = work.NewArray(), second = work.NewArray(), years = work.NewArray(), amounts = work.NewArray();
    private readonly Buffer<double> earlyValue = work.NewArray(), lateValue = work.NewArray();
    private readonly Buffer<double> edges = work.Arena.Take<double>(TimeCell.Parts);
    private StateRules rules = null!;
    private Response[] responses = [];
    private double[] remains = [];
    private TimeCell cell;
    private double carried;
    private int lastCut;

    /// <summary>
    /// Starts on stays that have a weight in each of some responses, and may have a slot for what is left of it at the end.
    /// </summary>
    public void Begin(StateRules state, TimeCell step, Response[] into, double[] slots)
    {
        (rules, cell, responses, remains) = (state, step, into, slots);
        for (int part = 0; part < TimeCell.Parts; part++)
        {
            edges[part] = cell.Start(part + 1);
        }
    }

    /// <summary>Adds a stay.</summary>
    /// <param name="entry">When it began.</param>
    /// <param name="weight">Its weight in each response, at the later of its entry and the cell's start.</param>
    /// <param name="due">When and how a fixed exit ends it.</param>
    /// <param name="jumps">Whether that is at the cell's end, along with others.</param>
    /// <param name="cuts">The times in the state at which to cut it, rising.</param>
    /// <param name="slot">Its slot, or -1.</param>
    [MethodImpl(Simd.Hot)]
    public void Follow(
        double entry,
        ReadOnlySpan<double> weight,
        (double Time, int Way) due,
        bool jumps,
        ReadOnlySpan<double> cuts,
        int slot)
    {
        double at = double.MaxNative(cell.From - entry, 0);
        int cut = Exposure.FirstAbove(cuts, at, ref lastCut);
        if (weight.Length == 1 && due.Way < 0 && entry <= cell.From && batch.Count + TimeCell.Parts < Workspace.Capacity
            && (cut == cuts.Length || cuts[cut] >= cell.Until - entry))
        {
            AddUncut(entry, at, weight[0], slot);
        }
        else
        {
            AddCut(entry, weight, due, jumps, cuts[cut..], slot);
        }
    }

    /// <summary>Works through what has been added. The batch is then empty.</summary>
    [MethodImpl(Simd.Apart)]
    public void Flush()
    {
        if (batch.Count == 0)
        {
            return;
        }

        batch.Measure(rules.Hazards, withinSteps: true);
        Solve(0);
        Count();
        double solved = 0;
        for (int turn = 0; turn < 2; turn++)
        {
            for (int item = 0; item < rules.Accruals.Length + rules.OnTransition.Length; item++)
            {
                StateRules.Paid? paid = item < rules.Accruals.Length ? null : rules.OnTransition[item - rules.Accruals.Length];
                double force = turn == 0 ? 0 : work.Model.Outcomes[paid?.Value.Outcome ?? rules.Accruals[item].Outcome].Force;
                if (force != solved && force != 0)
                {
                    Solve(solved = force);
                }

                if (turn == 0 || force != 0)
                {
                    var (factor, amount) = paid is null ? Accrued(rules.Accruals[item]) : Moved(paid, force);
                    for (int k = 0; k < responses.Length; k++)
                    {
                        responses[k].Value(item, turn == 1) += factor * Simd.Dot(weights + (k * Room), amount, batch.Count);
                    }

                    if (turn == 0 && work.Layout.Years > 0 && paid?.Way >= rules.Hazards.Length)
                    {
                        NoteAtEnd(item, amount);
                    }
                }
            }
        }

        batch.Count = 0;
    }

    // Most stays go through a cell with nothing in their way.
    [MethodImpl(Simd.Inline)]
    private void AddUncut(double entry, double at, double weight, int slot)
    {
        int first = batch.Count;
        double* entries = batch.Entry + first, from = batch.From + first, until = batch.Until + first, own = weights + first;
        Tag* tag = tags + first;
        entries[0] = entries[1] = entries[2] = entry;
        own[0] = own[1] = own[2] = weight;
        from[0] = at;
        from[1] = until[0] = edges[0] - entry;
        from[2] = until[1] = edges[1] - entry;
        until[2] = edges[2] - entry;
        tag[0] = new(0, -1, true, true, -1);
        tag[1] = new(1, -1, false, true, -1);
        tag[2] = new(2, -1, false, true, slot);
        batch.Count = first + TimeCell.Parts;
    }

    [MethodImpl(Simd.Apart)]
    private void AddCut(
        double entry, ReadOnlySpan<double> weight, (double Time, int Way) due, bool jumps, ReadOnlySpan<double> cuts, int slot)
    {
        double at = double.MaxNative(cell.From - entry, 0), stop = due.Way < 0 || jumps ? double.PositiveInfinity : due.Time;
        int cut = 0;
        bool opens = true;
        for (int part = 0; part < TimeCell.Parts; part++)
        {
            double edge = edges[part];
            if (edge < entry && part < TimeCell.Parts - 1)
            {
                continue;
            }

            bool leaves = stop <= edge;
            double end = double.MaxNative((leaves ? stop : edge) - entry, at);
            for (; cut < cuts.Length && cuts[cut] < end; at = cuts[cut++], opens = false)
            {
                Add(entry, at, cuts[cut], weight, new(part, -1, opens, false, -1));
            }

            Add(entry, at, end, weight, new(part, leaves || (jumps && part == TimeCell.Parts - 1) ? due.Way : -1, opens, !leaves, slot));
            (at, opens) = (end, false);
            if (leaves)
            {
                return;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Add(double entry, double from, double until, ReadOnlySpan<double> weight, Tag tag)
    {
        int i = batch.Add(entry, from, until);
        tags[i] = tag;
        weights[i] = weight[0];
        for (int k = 1; k < weight.Length; k++)
        {
            weights[(k * Room) + i] = weight[k];
        }

        if (batch.IsFull)
        {
            Flush();
        }
    }

    // Those who leave together at the end of a cell may do so at the turn of a year, and so belong to the next.
    private void NoteAtEnd(int item, Operand amount)
    {
        for (int k = 0; k < responses.Length; k++)
        {
            for (int i = 0; i < batch.Count; i++)
            {
                responses[k].ValueAtEnd(item) += tags[i].Closes ? weights[(k * Room) + i] * amount[i] : 0;
            }
        }
    }

    private void Solve(double force) => Simd.Run(new Rule(batch, force, first, second, years, force == 0 ? keep : amounts), batch.Count);

    // Turns each stay's weights into those at the start of each stretch, and counts who is where.
    [MethodImpl(Simd.Apart)]
    private void Count()
    {
        int count = batch.Count;
        Tag* tag = tags;
        double* shares = amounts, kept = keep;
        double share = carried;
        for (int i = 0; i < count; i++)
        {
            shares[i] = share = tag[i].Opens ? 1 : share;
            share *= kept[i];
            share = share < 1e-200 ? 0 : share;
        }

        carried = share;
        for (int k = 0; k < responses.Length; k++)
        {
            double* weight = Elementwise.Apply(Op.Multiply, weights + (k * Room), shares, weights + (k * Room), count);
            CountEnds(responses[k], weight, count);
            for (int way = 0; way < rules.Hazards.Length; way++)
            {
                double* early = batch.EarlyOf(way), late = batch.LateOf(way), a = first, b = second;
                fixed (double* flows = &responses[k].Flow(way, 0))
                {
                    for (int i = 0; i < count; i++)
                    {
                        flows[tag[i].Part] += weight[i] * ((a[i] * early[i]) + (b[i] * late[i]));
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Apart)]
    private void CountEnds(Response response, double* weight, int count)
    {
        Tag* tag = tags;
        double* kept = keep;
        double goOn = 0;
        fixed (double* held = &response.Held(0))
        {
            for (int i = 0; i < count; i++, tag++)
            {
                double left = weight[i] * kept[i];
                if (tag->Closes)
                {
                    held[tag->Part] += left;
                    goOn += tag->Part == TimeCell.Parts - 1 && tag->Way < 0 ? left : 0;
                }

                if (tag->Way >= 0)
                {
                    Leave(response, *tag, i, left);
                }

                if (tag->Slot >= 0)
                {
                    remains[tag->Slot] = tag->Way < 0 ? left : 0;
                }
            }
        }

        response.Kept += goOn;
    }

    [MethodImpl(Simd.Apart)]
    private void Leave(Response response, Tag tag, int lane, double left)
    {
        for (int way = tag.Way; way < tag.Way + rules.Exits[tag.Way].Branches; way++)
        {
            response.Flow(way, tag.Closes ? TimeCell.Parts : tag.Part) += left * ShareOf(way, lane);
        }
    }

    [MethodImpl(Simd.Hot)]
    private (double Factor, Operand Amounts) Accrued(Accrual accrual)
    {
        if (accrual.Followed is { } followed)
        {
            batch.Average(followed, earlyValue, lateValue);
            for (int i = 0; i < batch.Count; i++)
            {
                amounts[i] = ((first[i] * earlyValue[i]) + (second[i] * lateValue[i])) * (batch.Until[i] - batch.From[i]) / 2;
            }

            return (1, (Operand)amounts);
        }

        if (accrual.IsFlat && work.Lanes[accrual.Value.Values[0]] is { IsScalar: true } value)
        {
            return (value[0], (Operand)years);
        }

        double factor = 1;
        double* scaled = years;
        foreach (StepFunction? steps in (ReadOnlySpan<StepFunction?>)[accrual.Value, accrual.Multiplier])
        {
            if (steps is not null && InCell(steps) is { } only)
            {
                factor *= only;
            }
            else if (steps is not null)
            {
                Scale(scaled, steps);
                scaled = amounts;
            }
        }

        return (factor, (Operand)scaled);
    }

    // The value throughout the cell, if it is the same for every stay. A cell never spans a step in model time.
    [MethodImpl(Simd.Hot)]
    private double? InCell(StepFunction steps)
    {
        if ((steps.Depends & Dependence.Lane) != 0)
        {
            return null;
        }

        double reading = steps.IsFlat ? 0 : cell.At(0.5) - work.Lanes[steps.Origin][0];
        int step = 0;
        for (int left = steps.Times.Length; left > 1; left -= left >> 1)
        {
            step += work.Lanes[steps.Times[step + (left >> 1)]][0] <= reading ? left >> 1 : 0;
        }

        return work.Lanes[steps.Values[step]][0];
    }

    // No stretch has a step within it, so its middle tells the value. Neighbours are mostly in the same step.
    [MethodImpl(Simd.Hot)]
    private void Scale(double* from, StepFunction steps)
    {
        Evaluator lanes = work.Lanes;
        Operand origin = lanes[steps.Origin], start = lanes[steps.Times[0]], value = lanes[steps.Values[0]];
        Operand end = steps.IsFlat ? start : lanes[steps.Times[1]];
        for (int i = 0, step = 0, last = steps.Times.Length - 1; i < batch.Count; i++)
        {
            double reading = batch.Entry[i] - origin[i] + ((batch.From[i] + batch.Until[i]) / 2);
            while ((step > 0 && reading < start[i]) || (step < last && reading >= end[i]))
            {
                step += step > 0 && reading < start[i] ? -1 : 1;
                start = lanes[steps.Times[step]];
                end = lanes[steps.Times[Math.Min(step + 1, last)]];
                value = lanes[steps.Values[step]];
            }

            amounts[i] = from[i] * value[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    private (double Factor, Operand Amounts) Moved(StateRules.Paid paid, double force)
    {
        bool byHazard = paid.Way < rules.Hazards.Length;
        if (paid.Value.Followed is { } followed)
        {
            if (byHazard)
            {
                return (1, (Operand)MovedWhileChanging(followed, batch.EarlyOf(paid.Way), batch.LateOf(paid.Way)));
            }

            batch.MoveToEnd();
        }

        Operand value = work.Lanes[paid.Value.Value];
        int lead = paid.Way - rules.Exits[paid.Way].Branch;
        for (int i = 0; i < batch.Count; i++)
        {
            amounts[i] = value[i] * (byHazard ? (first[i] * batch.EarlyOf(paid.Way)[i]) + (second[i] * batch.LateOf(paid.Way)[i])
                : tags[i].Way == lead ? keep[i] * Math.Exp(-force * (batch.Entry[i] + batch.Until[i])) * ShareOf(paid.Way, i)
                : 0);
        }

        return (1, (Operand)amounts);
    }

    // Within a half, the value and the hazard move together as their differences between the halves say.
    private double* MovedWhileChanging(Followed value, double* early, double* late)
    {
        batch.Average(value, earlyValue, lateValue);
        for (int i = 0; i < batch.Count; i++)
        {
            double together = (lateValue[i] - earlyValue[i]) * (late[i] - early[i]) / 12;
            amounts[i] = (first[i] * ((earlyValue[i] * early[i]) + together)) + (second[i] * ((lateValue[i] * late[i]) + together));
        }

        return amounts;
    }

    [MethodImpl(Simd.Inline)]
    private double ShareOf(int way, int lane) => rules.Exits[way].Share is { } share ? work.Lanes[share][lane] : 1;

    /// <summary>
    /// A stretch's part of the cell, the fixed way out at its end or -1, and whether it opens the stay or closes the part.
    /// </summary>
    [method: MethodImpl(Simd.Inline)]
    private readonly struct Tag(int part, int way, bool opens, bool closes, int slot)
    {
        public readonly int Part = part, Way = way, Slot = slot;
        public readonly bool Opens = opens, Closes = closes;
    }

    // An exit's discounted share is first times its hazard in the first half, plus second times that in the second.
    private readonly struct Rule(HazardIntervals batch, double force, double* first, double* second, double* years, double* keep) : IPass
    {
        private readonly double* entry = batch.Entry, from = batch.From, until = batch.Until, early = batch.Early, late = batch.Late;

        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V start = V.Load(from + i), half = (V.Load(until + i) - start) * 0.5;
            V x = V.MulAdd(half, force, V.Load(early + i)), y = V.MulAdd(half, force, V.Load(late + i));
            V toMiddle = Decay(x), onward = Decay(y), whole = Mean(x + y, toMiddle * onward);
            V third = force == 0 ? (V)(1.0 / 3) : Decay((V.Load(entry + i) + start) * force) * (1.0 / 3);
            V a = ((Mean(x, toMiddle) * 4) - whole) * third, b = ((toMiddle * Mean(y, onward) * 4) - whole) * third;
            V.Store(first + i, a);
            V.Store(second + i, b);
            V.Store(years + i, (a + b) * half);
            V.Store(keep + i, toMiddle * onward);
        }

        // Capped, because numbers near underflow are slow.
        [MethodImpl(Simd.Inline)]
        private static V Decay<V>(V x)
            where V : struct, ILanes<V> => V.Select(x > 200, 0, V.Exp(-V.Min(x, 200)));

        // The mean of exp(-t) from 0 to x, within 1e-13.
        [MethodImpl(Simd.Inline)]
        private static V Mean<V>(V x, V decay)
            where V : struct, ILanes<V> =>
            V.Select(V.Abs(x) < 0.003, V.MulAdd(x, V.MulAdd(x, V.MulAdd(x, V.MulAdd(x, 1.0 / 120, -1.0 / 24), 1.0 / 6), -0.5), 1),
                (1 - decay) / x);
    }
}
