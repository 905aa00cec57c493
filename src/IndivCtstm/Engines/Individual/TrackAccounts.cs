using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Faults;
using IndivCtstm.Planning;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>Adds living patients' tracks to the tally, at each of the run's times from one moment up to the next.</summary>
internal sealed unsafe class TrackAccounts(RunPlan plan, KernelParts parts, Arena arena, int size)
{
    private readonly Track[] tracks = plan.Compiled.Tracks;
    private readonly Layout layout = plan.Layout;
    private readonly double[] times = [.. plan.Settings.Times];
    private readonly TimeGrid grid = new(plan.Settings.Times);
    private readonly Evaluator lanes = parts.Lanes;
    private readonly Buffer<long> first = arena.Take<long>(size), end = arena.Take<long>(size);
    private readonly Buffer<double> present = arena.Take<double>(size), counted = arena.Take<double>(size);
    private readonly Operand one = arena.Scalar(1);

    [MethodImpl(Simd.Hot)]
    public void Add(in Bucket who, Race race)
    {
        grid.Positions(who.Times, first, who.Count);
        grid.Positions(race.Times, end, who.Count);
        long most = 0;
        for (int i = 0; i < who.Count; i++)
        {
            end[i] = race.Winners[i] == Race.CutOff ? times.Length : end[i];
            most = Math.Max(most, end[i] - first[i]);
        }

        if (most == 0)
        {
            return;
        }

        Add(-1, who, one, 0, most);
        for (int track = 0; track < tracks.Length; track++)
        {
            Node value = tracks[track].Value;
            bool isChanging = value.DependsOn(Dependence.Time);
            for (long step = 0; step < most; step += isChanging ? 1 : most)
            {
                if (isChanging)
                {
                    MoveTo(step, who);
                }

                Add(track, who, lanes[value], step, isChanging ? 1 : most);
            }
        }

        lanes.Counted = null;
        lanes.SetTime(who.Times);
    }

    private void MoveTo(long step, in Bucket who)
    {
        for (int i = 0; i < who.Count; i++)
        {
            bool isAlive = first[i] + step < end[i];
            (present[i], counted[i]) = isAlive ? (Math.Max(times[first[i] + step], who.Times[i]), 1) : (who.Times[i], 0);
        }

        Simd.Pad(present, who.Count);
        lanes.Counted = counted;
        lanes.SetTime(present);
    }

    // A track of -1 is the living themselves. A value is checked here, so that one which holds for no reported time is no fault.
    [MethodImpl(Simd.Hot)]
    private void Add(int track, in Bucket who, Operand values, long step, long steps)
    {
        double* cells = parts.Ledger.Sums + (track < 0 ? layout.Living(0) : layout.Track(track, 0)), weights = parts.Block.Weights;
        long* groups = parts.Block.Groups, patients = who.Patients;
        long* firsts = first, ends = end;

        // Neighbours mostly add to one cell, and would each wait for the one before.
        double* open = cells;
        double sum = 0;
        for (int i = 0, count = who.Count; i < count; i++)
        {
            double* own = cells + (groups is null ? 0 : groups[patients[i]]);
            double value = values[i], weighted = weights is null ? value : value * weights[patients[i]];
            for (long time = firsts[i] + step, stop = Math.Min(time + steps, ends[i]); time < stop; time++)
            {
                if (own + time != open)
                {
                    *open += sum;
                    open = own + time;
                    sum = 0;
                }

                sum += Math.Abs(value) <= 1e100 ? weighted : throw Fault(tracks[track], value, i);
            }
        }

        *open += sum;
    }

    private ModelException Fault(Track track, double value, int lane) =>
        new(track.Place, Rule.Finite.Fault($"track \"{track.Name}\"", value, lanes.Context(Dependence.Lane, lane))!);
}
