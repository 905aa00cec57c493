using System.Runtime.CompilerServices;

namespace IndivCtstm;

/// <summary>Pays what is settled on entering a state: the values on entry, and all the payments that the stay is expected to bring.</summary>
internal sealed unsafe class EntryValues(Workspace work, StayQueue queue)
{
    private readonly Stays stays = queue.Stays;
    private readonly double* amounts = work.NewArray(), discounts = work.NewArray();
    private readonly List<(double Date, double Weight)> dates = [];

    /// <summary>The cells of a <see cref="Layout"/> to pay into.</summary>
    public double[] Cells { get; set; } = [];

    public void Pay(int outcome, int state, double amount, double time)
    {
        Cells[work.Layout.Value(outcome, false, state)] += amount;
        Cells[work.Layout.Value(outcome, true, state)] += amount * Math.Exp(-work.Model.Outcomes[outcome].Force * time);
    }

    public void Pay(StateRules rules, Entries entries)
    {
        HealthState state = rules.State;
        if (state.OnEntry.Length > 0)
        {
            AddRule(entries, entries.Cell);
            work.Enter(stays.Entry, stays.Count);
            foreach (OneOff value in state.OnEntry)
            {
                for (int q = 0; q < stays.Count; q++)
                {
                    Pay(value.Outcome, state.Index, stays.Weight[q] * work.Lanes[value.Value][q], stays.Entry[q]);
                }
            }

            stays.Count = 0;
        }

        foreach (Payment payment in state.Payments)
        {
            // From this entry time on, a date or the horizon ends the stay before a fixed time in it does.
            Cell cell = entries.Cell;
            double turn = rules.Dates.Where(date => date > cell.At(0.5)).Append(work.Model.Horizon).Min() - rules.Longest;
            foreach (Cell range in turn > cell.From && turn < cell.Until ? [cell with { Until = turn }, cell with { From = turn }] : new[] { cell })
            {
                Pay(rules, payment, entries, range);
            }
        }
    }

    // Payment k, from 0, falls within the stay for the entries at which k is below a line. Each is summed over just those.
    [MethodImpl(Simd.Hot)]
    private void Pay(StateRules rules, Payment payment, Entries entries, Cell range)
    {
        AddRule(entries, range);
        int count = stays.Count;
        work.Enter(stays.Entry, count);
        double Line(int q) => ((rules.Deadline(q, stays.Entry[q], entries.IsInstant).Time * Instant.JustBefore) - stays.Entry[q]
            - work.Lanes[payment.First][q]) / work.Lanes[payment.Every][q];
        double middle = Line(count / 2), rise = (Line(count - 1) - Line(0)) / (Cell.Points[2] - Cell.Points[0]);
        double limit = work.Lanes[payment.Limit][count / 2];
        double always = Math.Clamp(Math.Ceiling(middle - (Math.Abs(rise) / 2)), 0, limit);
        double ever = Math.Clamp(Math.Ceiling(middle + (Math.Abs(rise) / 2)), 0, limit);
        var (entry, weight) = (new ReadOnlySpan<double>(stays.Entry, count).ToArray(), new ReadOnlySpan<double>(stays.Weight, count).ToArray());
        stays.Count = 0;
        ChooseDates(0, always);
        for (int q = 0; q < count; q++)
        {
            foreach (var (date, many) in dates)
            {
                stays.Add(entry[q], weight[q] * many, date);
                Flush(rules, payment, Workspace.Capacity);
            }
        }

        ChooseDates(always, ever);
        foreach (var (date, many) in dates)
        {
            double cut = range.At(0.5 + ((date - middle) / rise));
            Flush(rules, payment, Workspace.Capacity - 2);
            AddRule(entries, rise < 0 ? range with { Until = cut } : range with { From = cut }, many, date);
        }

        Flush(rules, payment, 1);
    }

    // Late in a long series, a block of payments is stood for by the two points that are exact for a cubic.
    private void ChooseDates(double from, double until)
    {
        dates.Clear();
        while (from < until)
        {
            double size = Math.Clamp(Math.Floor(from * work.Fineness.Scale / 16), 1, until - from);
            double centre = from + ((size - 1) / 2), offset = Math.Sqrt(((size * size) - 1) / 12);
            dates.Add((centre - offset, size == 1 ? 1 : size / 2));
            if (size > 1)
            {
                dates.Add((centre + offset, size / 2));
            }

            from += size;
        }
    }

    private void AddRule(Entries entries, Cell range, double many = 1, double date = 0)
    {
        for (int q = 0; q < (entries.IsInstant ? 1 : 3); q++)
        {
            double entry = range.At(Cell.Points[q]);
            double weight = entries.IsInstant
                ? entries.Density.Mass
                : Cell.Weights[q] * range.Width / entries.Cell.Width * entries.Density.At((entry - entries.Cell.From) / entries.Cell.Width);
            stays.Add(entry, weight * many, date);
        }
    }

    // Until here a stay's duration holds the number of its payment.
    [MethodImpl(Simd.Hot)]
    private void Flush(StateRules rules, Payment payment, int least)
    {
        int count = stays.Count;
        if (count < least)
        {
            return;
        }

        work.Enter(stays.Entry, count);
        Operand value = work.Lanes[payment.Value], every = work.Lanes[payment.Every], first = work.Lanes[payment.First];
        for (int i = 0; i < count; i++)
        {
            stays.Duration[i] = Math.Min(first[i] + (stays.Duration[i] * every[i]), Math.Max(work.Model.Horizon - stays.Entry[i], 0));
            amounts[i] = stays.Weight[i] * value[i];
            discounts[i] = stays.Entry[i] + stays.Duration[i];
        }

        Simd.Pad(discounts, count);
        StayValues.Weight(discounts, work.Model.Outcomes[payment.Outcome].Force, discounts, count);
        queue.Exposure.Survive(rules, stays);
        Arrays.Apply(Op.Multiply, amounts, stays.Chance, amounts, count);
        Cells[work.Layout.Value(payment.Outcome, true, rules.State.Index)] += Simd.Dot(amounts, discounts, count);
        for (int i = 0; i < count; i++)
        {
            Cells[work.Layout.Value(payment.Outcome, false, rules.State.Index)] += amounts[i];
        }

        stays.Count = 0;
    }
}
