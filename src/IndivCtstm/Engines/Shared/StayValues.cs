using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Shared;

/// <summary>What a stretch of time in a state is worth, in closed form, for each of an evaluator's lanes. Times are model times.</summary>
internal sealed unsafe class StayValues(Evaluator lanes, Arena arena)
{
    // Below this force of discounting, the difference of two weights loses digits that matter.
    private const double Slight = 1e-3;
    private readonly Operand zero = arena.Scalar(0), one = arena.Scalar(1), never = arena.Scalar(double.PositiveInfinity);

    private Buffer<double> dates, counted, weights;

    public TimeFollower Follower => field ??= new(lanes, arena);

    /// <summary>exp(-force * time).</summary>
    public static double* Weight(Operand time, double force, double* to, int count)
    {
        Simd.Run(new WeightPass(time, force, to), count);
        return to;
    }

    /// <summary>The discounted years between two times.</summary>
    [MethodImpl(Simd.Hot)]
    public static double* Years(Operand from, Operand until, double force, double* to, int count)
    {
        if (force >= Slight && from.IsScalar)
        {
            Simd.Run(new YearsFromOneTime(Math.Exp(-force * from[0]), until, force, to), count);
        }
        else
        {
            Simd.Run(new YearsPass(from, until, force, to), count);
        }

        return to;
    }

    /// <summary>In how many pieces a value per year is constant: one for each of its steps with each of its multiplier's.</summary>
    public static int Pieces(Accrual accrual) => accrual.Value.Values.Length * (accrual.Multiplier?.Values.Length ?? 1);

    /// <summary>A value per year, with its steps and its multiplier's, summed between two times.</summary>
    public double* Accrued(Accrual accrual, Operand from, Operand until, double force, double* to)
    {
        Accrue(accrual, from, until, force, to, force == 0 ? null : to);
        return to;
    }

    /// <summary>The same undiscounted and, unless the array is null, discounted. One array for both takes the discounted sum.</summary>
    [MethodImpl(Simd.Hot)]
    public void Accrue(Accrual accrual, Operand from, Operand until, double force, double* plain, double* discounted)
    {
        int count = lanes.LaneCount;
        if (accrual.Followed is { } followed)
        {
            _ = plain == discounted ? null : Follower.Accrued(followed, 0, from, until, plain);
            _ = discounted is null ? null : Follower.Accrued(followed, force, from, until, discounted);
            return;
        }

        weights = weights.Data is null ? arena.Take<double>(lanes.Capacity) : weights;
        Arrays.Copy(zero, plain, count);
        if (discounted is not null)
        {
            Arrays.Copy(zero, discounted, count);
            _ = from.IsScalar && from[0] == 0 ? Arrays.Copy(one, weights, count) : Weight(from, force, weights, count);
        }

        for (int piece = 0; piece < Pieces(accrual); piece++)
        {
            Simd.Run(new AddPiece(PieceOf(accrual, piece, from, until), force, weights, plain, discounted), count);
        }
    }

    /// <summary>Fills in the time within one of a value's pieces, which may have no length, and the value then.</summary>
    public void Cut(Accrual accrual, int piece, Operand from, Operand until, double* starts, double* ends, double* values) =>
        Simd.Run(new CutPiece(PieceOf(accrual, piece, from, until), starts, ends, values), lanes.LaneCount);

    /// <summary>The payments due from one time up to, but not at, another. They count from the reset clock's zero.</summary>
    public double* Paid(Payment payment, Operand entry, Operand from, Operand until, double force, double* to)
    {
        Operand value = payment.Followed is null ? lanes[payment.Value] : one;
        var terms = new Terms(value, lanes[payment.Every], lanes[payment.First], lanes[payment.Limit]);
        if (payment.Followed is not null)
        {
            return PaidOneByOne(payment.Value, terms, entry, from, until, force, to);
        }

        if (force != 0 && terms.Every.IsScalar && terms.First.IsScalar && entry.IsScalar && from.IsScalar && terms.Limit.IsScalar)
        {
            // Everyone has the same dates, and so the same worth of the first payment.
            double every = terms.Every[0], first = entry[0] + terms.First[0];
            double before = Math.Min(Math.Max(Math.Ceiling(((from[0] * Instant.JustBefore) - first) / every), 0), terms.Limit[0]);
            double lead = Math.Exp(-force * (first + (before * every))) / Arithmetic.ExpM1(-force * every);
            Simd.Run(new SharedPayments(terms.Value, first, every, terms.Limit[0], before, lead, until, force, to), lanes.LaneCount);
            return to;
        }

        Simd.Run(new Payments(terms, entry, from, until, force, to), lanes.LaneCount);
        return to;
    }

    [MethodImpl(Simd.Inline)]
    private static V Years<V>(V from, V until, double force)
        where V : struct, ILanes<V>
    {
        if (force == 0)
        {
            return until - from;
        }

        V start = V.Exp(from * -force);
        return (force < Slight ? -start * Elementary<V>.ExpM1((from - until) * force) : start - V.Exp(until * -force)) * (1 / force);
    }

    // Each payment is worth what its value is on the day.
    private double* PaidOneByOne(Node value, Terms terms, Operand entry, Operand from, Operand until, double force, double* to)
    {
        (dates, counted) = dates.Data is null ? (arena.Take<double>(lanes.Capacity), arena.Take<double>(lanes.Capacity)) : (dates, counted);
        int count = lanes.LaneCount;
        Operand present = lanes.Time;
        Arrays.Copy(zero, to, count);
        lanes.Counted = counted;
        for (int number = 0; ; number++)
        {
            Simd.Run(new NextPayment(terms, entry, from, until, number, dates, counted), count);
            if (Simd.FirstOutside(counted, count, 0, 0) < 0)
            {
                break;
            }

            lanes.SetTime(dates);
            Simd.Run(new OnePayment(lanes[value], dates, counted, force, to), count);
        }

        lanes.Counted = null;
        lanes.SetTime(present);
        return to;
    }

    [MethodImpl(Simd.Inline)]
    private static V Due<V>(V time, V first, V every, V limit)
        where V : struct, ILanes<V> => V.Min(V.Max(V.Ceiling(((time * Instant.JustBefore) - first) / every), 0), limit);

    [MethodImpl(Simd.Hot)]
    private Piece PieceOf(Accrual accrual, int piece, Operand from, Operand until) => accrual.Multiplier is { } multiplier
        ? new(StepOf(accrual.Value, piece / multiplier.Values.Length), StepOf(multiplier, piece % multiplier.Values.Length), from, until)
        : new(StepOf(accrual.Value, piece), new(zero, zero, never, one), from, until);

    private Step StepOf(StepFunction steps, int k) =>
        steps.IsFlat
            ? new(zero, zero, never, lanes[steps.Values[0]])
            : new(
                lanes[steps.Origin],
                lanes[steps.Times[k]],
                k + 1 < steps.Times.Length ? lanes[steps.Times[k + 1]] : never,
                lanes[steps.Values[k]]);

    private readonly record struct Step(Operand Origin, Operand From, Operand Until, Operand Value);

    private readonly record struct Terms(Operand Value, Operand Every, Operand First, Operand Limit);

    private readonly struct WeightPass(Operand time, double force, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(to + i, V.Exp(time.At<V>(i) * -force));
    }

    private readonly struct YearsPass(Operand from, Operand until, double force, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(to + i, Years(from.At<V>(i), until.At<V>(i), force));
    }

    private readonly struct YearsFromOneTime(double start, Operand until, double force, double* to) : IPass
    {
        private readonly double inverse = 1 / force;

        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(to + i, (start - V.Exp(until.At<V>(i) * -force)) * inverse);
    }

    private readonly struct Piece(Step a, Step b, Operand from, Operand until)
    {
        [MethodImpl(Simd.Inline)]
        public V Start<V>(nint i)
            where V : struct, ILanes<V> =>
            V.Max(from.At<V>(i), V.Max(a.Origin.At<V>(i) + a.From.At<V>(i), b.Origin.At<V>(i) + b.From.At<V>(i)));

        [MethodImpl(Simd.Inline)]
        public V End<V>(nint i)
            where V : struct, ILanes<V> =>
            V.Min(until.At<V>(i), V.Min(a.Origin.At<V>(i) + a.Until.At<V>(i), b.Origin.At<V>(i) + b.Until.At<V>(i)));

        [MethodImpl(Simd.Inline)]
        public V Value<V>(nint i)
            where V : struct, ILanes<V> => a.Value.At<V>(i) * b.Value.At<V>(i);
    }

    // A lane's pieces come in the order of time, so the weight at the end of one is that at the start of the next.
    private readonly struct AddPiece(Piece piece, double force, double* weights, double* plain, double* discounted) : IPass
    {
        private readonly double inverse = 1 / force;

        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V start = piece.Start<V>(i), end = piece.End<V>(i), lasts = end > start;
            if (!V.Any(lasts))
            {
                return;
            }

            V value = piece.Value<V>(i), years = V.Select(lasts, end - start, 0);
            if (plain != discounted)
            {
                V.Store(plain + i, V.MulAdd(value, years, V.Load(plain + i)));
            }

            if (discounted is not null)
            {
                V before = V.Load(weights + i), after = V.Select(lasts, V.Exp(end * -force), before);
                years = (force < Slight ? -before * Elementary<V>.ExpM1(years * -force) : before - after) * inverse;
                V.Store(weights + i, after);
                V.Store(discounted + i, V.MulAdd(value, years, V.Load(discounted + i)));
            }
        }
    }

    private readonly struct CutPiece(Piece piece, double* starts, double* ends, double* values) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V.Store(starts + i, piece.Start<V>(i));
            V.Store(ends + i, piece.End<V>(i));
            V.Store(values + i, piece.Value<V>(i));
        }
    }

    // A geometric series.
    private readonly struct Payments(Terms terms, Operand entry, Operand from, Operand until, double force, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V every = terms.Every.At<V>(i), first = entry.At<V>(i) + terms.First.At<V>(i), limit = terms.Limit.At<V>(i);
            V before = Due(from.At<V>(i), first, every, limit), count = Due(until.At<V>(i), first, every, limit) - before;
            if (force != 0)
            {
                V step = every * -force;
                count = V.Exp(V.MulAdd(before, step, first * -force)) * Elementary<V>.ExpM1(count * step) / Elementary<V>.ExpM1(step);
            }

            V.Store(to + i, terms.Value.At<V>(i) * count);
        }
    }

    private readonly struct SharedPayments(
        Operand value, double first, double every, double limit, double before, double lead, Operand until, double force, double* to)
        : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(
                to + i,
                value.At<V>(i) * Elementary<V>.ExpM1((Due<V>(until.At<V>(i), first, every, limit) - before) * (every * -force)) * lead);
    }

    private readonly struct NextPayment(Terms terms, Operand entry, Operand from, Operand until, double number, double* dates,
        double* isDue)
        : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V every = terms.Every.At<V>(i), first = entry.At<V>(i) + terms.First.At<V>(i), limit = terms.Limit.At<V>(i);
            V which = Due(from.At<V>(i), first, every, limit) + number, due = which < Due(until.At<V>(i), first, every, limit);
            V.Store(dates + i, V.Select(due, V.MulAdd(which, every, first), from.At<V>(i)));
            V.Store(isDue + i, V.Select(due, 1, 0));
        }
    }

    private readonly struct OnePayment(Operand value, double* dates, double* isDue, double force, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> =>
            V.Store(to + i, V.Load(to + i) + V.Select(V.Load(isDue + i) > 0, value.At<V>(i) * V.Exp(V.Load(dates + i) * -force), 0));
    }
}
