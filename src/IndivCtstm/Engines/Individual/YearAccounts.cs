using System.Runtime.CompilerServices;
using IndivCtstm.Engines.Shared;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Planning;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>Shares out what the open patients are paid among the years of the model, undiscounted.</summary>
internal sealed unsafe class YearAccounts(Layout layout, Block block, Evaluator lanes, Ledger ledger, StayValues values, Arena arena)
{
    private readonly Buffer<double> starts = arena.Take<double>(lanes.Capacity), ends = arena.Take<double>(lanes.Capacity);
    private readonly Buffer<double> amounts = arena.Take<double>(lanes.Capacity), bound = arena.Take<double>(0);
    private readonly Operand one = arena.Scalar(1);

    // The groups whose sums are taken as products with their weights; 0 if they are too many for that.
    private readonly int groups = block.Groups is null ? 1 : block.MaskedGroups;

    private readonly YearHistogram histogram = new(layout.Years, arena, lanes.Capacity);

    // For each of those groups, what was last measured in each year.
    private readonly Buffer<double> measured = arena.Take<double>(Math.Max(block.MaskedGroups, 1) * layout.Years);

    /// <summary>Adds a * b at the time of each of the open patients.</summary>
    [MethodImpl(Simd.Hot)]
    public void Once(int outcome, in Bucket who, Operand a, Operand b, Operand time)
    {
        if (time.IsScalar)
        {
            ledger.AddToOpen(layout.Year(outcome, layout.YearOf(time[0])), who, a, b);
            return;
        }

        double* sums = ledger.Sums + layout.Year(outcome, 0), weights = block.Weights;
        long* groupOf = block.Groups, patients = who.Patients;
        double last = layout.Years - 1;
        for (int i = 0; i < who.Count; i++)
        {
            long year = double.ConvertToIntegerNative<long>(double.MinNative(time[i] * Instant.JustAfter, last));
            sums[year + (groupOf is null ? 0 : groupOf[patients[i]])] += (weights is null ? 1 : weights[patients[i]]) * a[i] * b[i];
        }
    }

    /// <summary>Adds a value per year that is constant between two times, for each of the open patients.</summary>
    [MethodImpl(Simd.Hot)]
    public void Spread(int outcome, in Bucket who, Operand perYear, Operand from, Operand until)
    {
        if (groups > 0)
        {
            Measure(who.Count, perYear, from, until);
            AddMeasured(outcome, 1);
            return;
        }

        for (int i = 0; i < who.Count; i++)
        {
            ByYear.Spread(layout, ledger.SumsOf(who.Patients[i]), outcome, from[i], until[i],
                ledger.WeightOf(who.Patients[i]) * perYear[i]);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Pay(HealthState state, in Bucket who, Operand entry, Operand from, Operand until)
    {
        bool hasTime = false;
        foreach (Accrual accrual in state.Accruals)
        {
            // Values that are the same for everyone share one measure of the time.
            if (accrual.IsFlat && groups > 0 && lanes[accrual.Value.Values[0]] is { IsScalar: true } value)
            {
                if (!hasTime)
                {
                    Measure(who.Count, one, from, until);
                }

                AddMeasured(accrual.Outcome, value[0]);
                hasTime = true;
            }
        }

        foreach (Accrual accrual in state.Accruals)
        {
            if (accrual.Followed is not null)
            {
                for (var (year, last) = YearsOf(from, until); year <= last; year++)
                {
                    Clip(year, from, until);
                    ledger.AddToOpen(layout.Year(accrual.Outcome, year), who, one, values.Accrued(accrual, starts, ends, 0, amounts));
                }
            }
            else if (!(accrual.IsFlat && groups > 0 && lanes[accrual.Value.Values[0]].IsScalar))
            {
                for (int piece = 0; piece < StayValues.Pieces(accrual); piece++)
                {
                    values.Cut(accrual, piece, from, until, starts, ends, amounts);
                    Spread(accrual.Outcome, who, amounts, starts, ends);
                }
            }
        }

        var (first, final) = state.Payments.Length > 0 ? YearsOf(from, until) : default;
        foreach (Payment payment in state.Payments)
        {
            for (int year = first, last = Math.Min(final, layout.YearOf(LastDate(payment, entry))); year <= last; year++)
            {
                Clip(year, from, until);
                ledger.AddToOpen(layout.Year(payment.Outcome, year), who, one, values.Paid(payment, entry, starts, ends, 0, amounts));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private (int First, int Last) YearsOf(Operand from, Operand until)
    {
        double earliest = double.MaxValue, latest = 0;
        for (int i = 0; i < lanes.LaneCount; i++)
        {
            (earliest, latest) = (double.MinNative(earliest, from[i]), double.MaxNative(latest, until[i]));
        }

        // A start that ties with the turn of a year may lie just before it.
        return ((int)Math.Min(earliest, layout.Years - 1), layout.YearOf(latest));
    }

    [MethodImpl(Simd.Hot)]
    private void Measure(int count, Operand perYear, Operand from, Operand until)
    {
        for (int group = 0; group < groups; group++)
        {
            Operand weights = block.MaskedGroups == 0 ? one : ledger.OpenMask(group);
            histogram.Measure(perYear, weights, from, until, count, measured + (group * layout.Years));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddMeasured(int outcome, double factor)
    {
        for (int group = 0; group < groups; group++)
        {
            double* sums = ledger.Sums + (group * layout.Cells) + layout.Year(outcome, 0);
            for (int year = 0; year < layout.Years; year++)
            {
                sums[year] += factor * measured[(group * layout.Years) + year];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private double LastDate(Payment payment, Operand entry)
    {
        Operand first = lanes[payment.First], every = lanes[payment.Every], limit = lanes[payment.Limit];
        int count = entry.IsScalar && first.IsScalar && every.IsScalar && limit.IsScalar ? 1 : lanes.LaneCount;
        double last = 0;
        for (int i = 0; i < count; i++)
        {
            last = Math.Max(last, entry[i] + first[i] + ((limit[i] - 1) * every[i]));
        }

        return last;
    }

    // The part of each span that lies in a year. One that has none there gets no length, at one of its own ends.
    [MethodImpl(Simd.Hot)]
    private void Clip(int year, Operand from, Operand until)
    {
        int count = lanes.LaneCount;
        Elementwise.Apply(Op.Min, Elementwise.Apply(Op.Max, from, Operand.Scalar(bound, year), starts, count), until, starts, count);
        Operand end = Operand.Scalar(bound, year == layout.Years - 1 ? double.MaxValue : year + 1);
        Elementwise.Apply(Op.Max, Elementwise.Apply(Op.Min, until, end, ends, count), starts, ends, count);
    }
}
