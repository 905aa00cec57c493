using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Exact;

/// <summary>
/// A batch of stretches of stays, and the hazard that each exit adds up over the two halves of each. Stretches are given as time
/// in the state, which keeps all its digits however late the entry: a Weibull shape of 0.2 has much of its hazard in the first 1e-15 years.
/// </summary>
internal sealed unsafe class HazardIntervals(Workspace work)
{
    // Families cap H, so a difference of two such values would pass for no hazard at all.
    private const double Overflowed = 1e100;

    // The evaluations in one panel of a followed value.
    private const int FollowingCost = 8;
    private readonly Buffer<double> end = work.NewArray();
    private readonly Buffer<double> middle = work.NewArray(), start = work.NewArray(), floorEarly = work.NewArray(),
        floorLate = work.NewArray();
    private readonly double*[] halves = new double*[2 * work.Model.States.Max(state => state.Exits.Length)];

    public Buffer<double> Entry { get; } = work.NewArray();

    public Buffer<double> From { get; } = work.NewArray();

    public Buffer<double> Until { get; } = work.NewArray();

    /// <summary>The hazard of all exits together over the first half.</summary>
    public Buffer<double> Early { get; } = work.NewArray();

    /// <summary>The same over the second half.</summary>
    public Buffer<double> Late { get; } = work.NewArray();

    public int Count { get; set; }

    public bool IsFull => Count == Workspace.Capacity;

    /// <summary>Whether a hazard runs on time in the state, and changes with it.</summary>
    public static bool IsByDuration(Hazard hazard) =>
        !hazard.IsConstant && (hazard.Origin.DependsOn(Dependence.Reset) || hazard.Ratio is { ReadsStateTime: true });

    [MethodImpl(Simd.Inline)]
    public int Add(double entry, double from, double until)
    {
        Entry[Count] = entry;
        From[Count] = from;
        Until[Count] = until;
        return Count++;
    }

    public double* EarlyOf(int way) => halves[2 * way];

    public double* LateOf(int way) => halves[(2 * way) + 1];

    /// <summary>Sets the lanes to the batch, with no hazard so far.</summary>
    [MethodImpl(Simd.Hot)]
    public void Begin()
    {
        work.Enter(Entry, Count);
        Simd.Pad(From, Count);
        Simd.Pad(Until, Count);
        Simd.Run(new Opening(From, Until, middle, Early, Late), Count);
    }

    /// <summary>Begins, and adds the hazards of some exits with their floors.</summary>
    [MethodImpl(Simd.Hot)]
    public void Measure(Exit[] exits, bool withinSteps)
    {
        Begin();
        for (int way = 0; way < exits.Length; way++)
        {
            Include(way, exits[way].Hazard!, exits[way].Floor, withinSteps);
        }
    }

    /// <summary>Adds one hazard. It is quicker if each stretch is known to lie within one step of any schedule.</summary>
    [MethodImpl(Simd.Hot)]
    public void Include(int way, Hazard hazard, Hazard? floor, bool withinSteps)
    {
        if (halves[2 * way] is null)
        {
            halves[2 * way] = work.NewArray();
            halves[(2 * way) + 1] = work.NewArray();
        }

        Halve(hazard, EarlyOf(way), LateOf(way), withinSteps);
        if (floor is not null)
        {
            Halve(floor, floorEarly, floorLate, withinSteps);
            Simd.Run(new Floored(EarlyOf(way), LateOf(way), floorEarly, floorLate), Count);
        }

        Simd.Run(new Totals(EarlyOf(way), LateOf(way), Early, Late), Count);
    }

    /// <summary>Begins, and puts in <see cref="Early"/> the hazard of some exits over the whole of each stretch, floors aside.</summary>
    [MethodImpl(Simd.Hot)]
    public void MeasureWhole(Exit[] exits)
    {
        Begin();
        foreach (Exit exit in exits)
        {
            Hazard hazard = exit.Hazard!;
            int stages = hazard.Stages.Length;
            if (hazard.Ratio is not null)
            {
                Elementwise.Apply(Op.Add, Early, Follow(hazard, From, Until, Late), Early, Count);
                continue;
            }

            Simd.Run(new Rise(Cumulative(hazard, stages, From, start), Cumulative(hazard, stages, Until, Late), Early), Count);
        }
    }

    /// <summary>The means of a followed value over the two halves of each stretch. The batch must have begun.</summary>
    public void Average(Followed value, double* early, double* late)
    {
        work.Spend(2 * FollowingCost * Count);
        work.Follower.Accrued(value, 0, ModelTimes(From, start), ModelTimes(middle, end), early);
        work.Follower.Accrued(value, 0, end, ModelTimes(Until, start), late);
        for (int i = 0; i < Simd.Padded(Count); i++)
        {
            double first = end[i] - (Entry[i] + From[i]), second = start[i] - end[i];
            (early[i], late[i]) = (first > 0 ? early[i] / first : 0, second > 0 ? late[i] / second : 0);
        }
    }

    /// <summary>Makes it the end of its stretch in each lane.</summary>
    public void MoveToEnd() => work.Lanes.SetTime(ModelTimes(Until, end));

    [MethodImpl(Simd.Inline)]
    private static V Gain<V>(V before, V after)
        where V : struct, ILanes<V> => V.Select(after > Overflowed, Overflowed, V.Max(after - before, 0));

    [MethodImpl(Simd.Hot)]
    private void Halve(Hazard hazard, double* early, double* late, bool withinSteps)
    {
        if (hazard.Ratio is not null)
        {
            Follow(hazard, From, middle, early);
            Follow(hazard, middle, Until, late);
            return;
        }

        bool scaled = SteppedRatio.In(hazard, out SteppedRatio steps) && withinSteps;
        int stages = hazard.Stages.Length - (scaled ? 1 : 0);
        if (hazard.IsConstant)
        {
            Arrays.Copy(Cumulative(hazard, stages, Elementwise.Apply(Op.Subtract, middle, From, early, Count), early), late, Count);
            return;
        }

        Cumulative(hazard, stages, From, start);
        Simd.Run(new Differences(start, Cumulative(hazard, stages, middle, early), Cumulative(hazard, stages, Until, late)), Count);
        if (scaled)
        {
            steps.Scale(work.Lanes, Entry, middle, early, late);
        }
    }

    private double* ModelTimes(double* durations, double* to) => Elementwise.Apply(Op.Add, Entry, durations, to, Count);

    private double* Follow(Hazard hazard, double* from, double* until, double* to)
    {
        work.Spend(FollowingCost * Count);
        return work.Follower.Between(hazard, ModelTimes(from, start), ModelTimes(until, end), to);
    }

    // As Hazard.Cumulative, from the time in the state and through the first stages alone.
    [MethodImpl(Simd.Hot)]
    private double* Cumulative(Hazard hazard, int stages, double* reading, double* to)
    {
        Evaluator lanes = work.Lanes;
        work.Spend(Count);
        if (!hazard.Origin.DependsOn(Dependence.Reset))
        {
            reading = Elementwise.Apply(Op.Add, Entry, reading, to, Count);
            reading = hazard.Origin.Is(0) ? reading : Elementwise.Apply(Op.Subtract, reading, lanes[hazard.Origin], to, Count);
        }

        foreach (Stage stage in hazard.Stages.AsSpan(0, stages))
        {
            reading = new HazardLanes(lanes).Apply(stage.Family, stage.Arguments, reading, isInverse: false, to);
        }

        return reading == to ? to : Arrays.Copy(reading, to, Count);
    }

    private readonly struct Opening(double* from, double* until, double* middle, double* early, double* late) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V.Store(middle + i, (V.Load(from + i) + V.Load(until + i)) * 0.5);
            V.Store(early + i, 0);
            V.Store(late + i, 0);
        }
    }

    private readonly struct Differences(double* start, double* early, double* late) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V middle = V.Load(early + i);
            V.Store(early + i, Gain(V.Load(start + i), middle));
            V.Store(late + i, Gain(middle, V.Load(late + i)));
        }
    }

    private readonly struct Rise(double* before, double* after, double* total) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(total + i, V.Load(total + i) + Gain(V.Load(before + i), V.Load(after + i)));
    }

    private readonly struct Totals(double* early, double* late, double* allEarly, double* allLate) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V.Store(allEarly + i, V.Load(allEarly + i) + V.Load(early + i));
            V.Store(allLate + i, V.Load(allLate + i) + V.Load(late + i));
        }
    }

    // The floor's excess over the hazard is taken as a straight line, so a half in which they cross is right to the third order.
    private readonly struct Floored(double* early, double* late, double* floorEarly, double* floorLate) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V own = V.Load(early + i), ownLate = V.Load(late + i), least = V.Load(floorEarly + i), leastLate = V.Load(floorLate + i);
            V swing = V.Abs(leastLate - ownLate - (least - own)) * 0.5;
            V.Store(early + i, own + Excess(least - own, V.Min(swing, V.Min(own, least))));
            V.Store(late + i, ownLate + Excess(leastLate - ownLate, V.Min(swing, V.Min(ownLate, leastLate))));
        }

        // The mean of the positive part of a line from mean - swing to mean + swing.
        [MethodImpl(Simd.Inline)]
        private static V Excess<V>(V mean, V swing)
            where V : struct, ILanes<V> => V.Select(V.Abs(mean) >= swing, V.Max(mean, 0), (mean + swing) * (mean + swing) / (swing * 4));
    }
}
