using System.Runtime.CompilerServices;
using IndivCtstm.Engines.Shared;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Planning;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>Finds each patient's next moment, and what it is. A hazard's event comes at the inverse of H(now) + threshold.</summary>
internal sealed unsafe class Race
{
    /// <summary>The winner of a stay that the horizon cuts off.</summary>
    public const double CutOff = -1;

    private readonly Evaluator lanes;
    private readonly Thresholds thresholds;
    private readonly FloorRace floors;
    private readonly DueTimes? dueTimes;
    private readonly Buffer<double> last;
    private readonly Arena arena;
    private readonly double horizon;
    private readonly double shortest;
    private readonly int size;
    private readonly Buffer<double> scratch;
    private readonly Buffer<double> failed;
    private readonly double*[] gathered;
    private readonly double*[] left;
    private readonly Operand zero;
    private readonly Operand never;

    public Race(RunPlan plan, KernelPlan kernel, Evaluator lanes, Thresholds thresholds, DueTimes? dueTimes, Arena arena)
    {
        this.dueTimes = dueTimes;
        (this.lanes, this.thresholds, this.arena, horizon, size) = (lanes, thresholds, arena, plan.Compiled.Horizon, kernel.BlockSize);
        (zero, never) = (arena.Scalar(0), arena.Scalar(double.PositiveInfinity));
        shortest = plan.Compiled.Exits.Any(exit => exit.Kind is ExitKind.After or ExitKind.At) ? 2 * Instant.Tolerance * horizon : 0;
        Times = arena.Take<double>(size);
        Winners = arena.Take<double>(size);
        scratch = arena.Take<double>(size);
        failed = arena.Take<double>(0);
        last = arena.Take<double>(size);
        int most = kernel.Ways.Max(ways => ways.Length);
        gathered = new double*[most];
        left = new double*[most];
        floors = new FloorRace(lanes, thresholds, arena, size, most);
    }

    /// <summary>When each stay ends.</summary>
    public Buffer<double> Times { get; }

    /// <summary>The position of the way by which each ends, or <see cref="CutOff"/>.</summary>
    public Buffer<double> Winners { get; }

    private TimeFollower Follower => field ??= new(lanes, arena);

    /// <param name="ways">The state's competitors.</param>
    /// <param name="stays">The patients.</param>
    /// <param name="entry">When the race starts: on entering the state or, after an event, then.</param>
    [MethodImpl(Simd.Hot)]
    public void Run(Way[] ways, in Bucket stays, Operand entry)
    {
        int count = stays.Count, oldest = ways.Length - 1;
        while (oldest >= 0 && ways[oldest].Exit.Kind != ExitKind.MaxAge)
        {
            oldest--;
        }

        Simd.Run(new Begin(oldest < 0 ? never : lanes[ways[oldest].Exit.Value!], oldest, horizon, entry, Times, Winners), count);

        if (dueTimes is not null)
        {
            Arrays.Copy(Times, last, count);
        }

        // Last to first, each taking a tie, so that the first listed wins it.
        for (int k = ways.Length - 1; k >= 0; k--)
        {
            Way way = ways[k];
            Exit exit = way.Exit;
            if (way.IsFloor || k == oldest || !exit.IsIn(lanes.Strategy))
            {
                continue;
            }

            if (exit.Hazard is not { } hazard)
            {
                // An event gives way to the horizon and to the maximum age.
                var (time, origin) = dueTimes is not null ? (dueTimes.Of(way, stays, entry, last), zero)
                    : (lanes[exit.Value!], exit.Kind == ExitKind.After ? entry : zero);
                Simd.Run(new Fixed(time, origin, entry, k, Times, Winners), count);
                continue;
            }

            gathered[k] = gathered[k] is null ? arena.Take<double>(size) : gathered[k];
            Operand target = left[k] = stays.Gather(thresholds.Of(way.Risk), gathered[k]);
            if (hazard.Ratio is not null)
            {
                continue;
            }

            Operand atEntry = lanes[hazard.AtEntry];
            if (!atEntry.IsScalar || atEntry[0] != 0)
            {
                target = Elementwise.Apply(Op.Add, target, atEntry, scratch, count);
            }

            Simd.Run(new Compete(hazard.Inverse(lanes, target, scratch), lanes[hazard.Origin], entry, k, Times, Winners, failed), count);
            if (failed[0] != 0)
            {
                throw NoTime(exit, count);
            }
        }

        if (dueTimes is not null)
        {
            RunFollowed(ways, count, entry);
        }

        floors.Run(ways, stays, entry, Times, Winners);
        Wear(ways, stays, entry);
        if (shortest > 0 && Simd.FirstOutside(Elementwise.Apply(Op.Subtract, Times, entry, scratch, count), count, shortest, horizon) >= 0)
        {
            Lengthen(ways, count, entry);
        }
    }

    // These come last, so that they need be integrated only as far as the soonest of the others.
    private void RunFollowed(Way[] ways, int count, Operand entry)
    {
        for (int k = 0; k < ways.Length; k++)
        {
            if (ways[k] is { IsFloor: false, Exit: { Hazard: { Ratio: not null } hazard } exit } && exit.IsIn(lanes.Strategy))
            {
                Simd.Run(new Compete(Follower.Reach(hazard, entry, Times, left[k], scratch), zero, entry, k, Times, Winners, failed),
                    count);
                if (failed[0] != 0)
                {
                    throw NoTime(exit, count);
                }
            }
        }
    }

    // A hazard that is infinite on entry ends many stays within an instant. Left so short, they would tie with fixed times by chance.
    private void Lengthen(Way[] ways, int count, Operand entry)
    {
        for (int i = 0; i < Simd.Padded(count); i++)
        {
            if (Times[i] < entry[i] + shortest && Winners[i] != CutOff && ways[(int)Winners[i]].Risk >= 0)
            {
                Times[i] = Math.Min(entry[i] + shortest, horizon);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Wear(Way[] ways, in Bucket stays, Operand entry)
    {
        for (int k = 0; k < ways.Length; k++)
        {
            if (ways[k] is { Wears: true, IsFloor: false, Exit: { Hazard: { } hazard } exit } way && exit.IsIn(lanes.Strategy))
            {
                double* all = thresholds.ToChange(way.Risk);
                double* atExit = hazard.Ratio is null
                    ? hazard.Cumulative(lanes, Times, scratch) : Follower.Between(hazard, entry, Times, scratch);
                Operand atEntry = hazard.Ratio is null ? lanes[hazard.AtEntry] : zero;
                Simd.Run(new Worn(left[k], atExit, atEntry, stays.IsEveryone ? all : scratch), stays.Count);
                if (!stays.IsEveryone)
                {
                    Arrays.Scatter(scratch, stays.Patients, all, stays.Count);
                }
            }
        }
    }

    private ModelException NoTime(Exit exit, int count)
    {
        int lane = Math.Max(Simd.FirstOutside(scratch, count, double.NegativeInfinity, double.PositiveInfinity), 0);
        string context = lanes.Context(exit.Depends | Dependence.Row | Dependence.Lane, lane);
        return new(exit.Place, $"{exit.Name}: no event time can be computed{context}; its parameters are too extreme.");
    }

    private readonly struct Begin(Operand oldAge, double way, double horizon, Operand entry, double* times, double* winners) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V time = oldAge.At<V>(i), sooner = time < horizon * Instant.JustBefore;
            V.Store(times + i, V.Select(sooner, V.Max(time, entry.At<V>(i)), horizon));
            V.Store(winners + i, V.Select(sooner, way, CutOff));
        }
    }

    private readonly struct Fixed(Operand time, Operand origin, Operand entry, double way, double* times, double* winners) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V due = time.At<V>(i) + origin.At<V>(i), start = entry.At<V>(i), best = V.Load(times + i);
            V wins = (due >= start * Instant.JustBefore) & (due <= best * Instant.JustAfter);
            V.Store(times + i, V.Select(wins, V.Max(V.Min(due, best), start), best));
            V.Store(winners + i, V.Select(wins, way, V.Load(winners + i)));
        }
    }

    private readonly struct Compete(
        double* reading,
        Operand origin,
        Operand entry,
        double way,
        double* times,
        double* winners,
        double* failed
    ) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V due = V.Load(reading + i) + origin.At<V>(i), best = V.Load(times + i), wins = due <= best;
            if (V.Any(~V.Equal(due, due)))
            {
                *failed = 1;
            }

            V.Store(times + i, V.Select(wins, V.Max(due, entry.At<V>(i)), best));
            V.Store(winners + i, V.Select(wins, way, V.Load(winners + i)));
        }
    }

    private readonly struct Worn(double* before, double* atExit, Operand atEntry, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(to + i, V.Max(V.Load(before + i) - (V.Load(atExit + i) - atEntry.At<V>(i)), 1e-300));
    }
}
