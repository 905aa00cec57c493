using System.Runtime.CompilerServices;
using IndivCtstm.Engines.Shared;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Families;
using IndivCtstm.Faults;
using IndivCtstm.RandomNumbers;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>
/// Runs the floors of a state's exits. The larger of a hazard h and a floor m is h plus the excess of m over h, and the excess
/// is drawn by thinning: candidates come at the rate m, and each is an event with the probability 1 - h / m. A condition multiplies both.
/// </summary>
internal sealed unsafe class FloorRace(Evaluator lanes, Thresholds thresholds, Arena arena, int size, int mostWays)
{
    // A rejected candidate needs h > 0, and a stay ends long before this many.
    private const int MostCandidates = 10_000;
    private readonly int*[] occurrences = new int*[mostWays];

    // The lanes whose stays a floor may yet end. Targets, candidates and hazards are those lanes' alone.
    private long* open;
    private double* targets, candidates, hazards, scratch;

    private TimeFollower Follower => field ??= new(lanes, arena);

    /// <summary>Ends stays sooner where a floor wins, and then wears the floors' thresholds down to the end of each stay.</summary>
    [MethodImpl(Simd.Hot)]
    public void Run(Way[] ways, in Bucket stays, Operand entry, double* times, double* winners)
    {
        for (int turn = 0; turn < 2; turn++)
        {
            for (int k = ways.Length - 1; k >= 0 && ways[k].IsFloor; k--)
            {
                if (!ways[k].Exit.IsIn(lanes.Strategy))
                {
                    continue;
                }

                if (turn == 0)
                {
                    Compete(ways[k], k, stays, entry, times, winners);
                }
                else if (ways[k].Wears || ways[k].Redraws)
                {
                    Wear(ways[k], k, stays, entry, times, winners);
                }
            }
        }
    }

    // It changes no threshold, because another floor may yet end the stay before the candidates seen here.
    [MethodImpl(Simd.Apart)]
    private void Compete(Way way, int k, in Bucket stays, Operand entry, double* times, double* winners)
    {
        if (targets is null)
        {
            targets = arena.Take<double>(size);
            candidates = arena.Take<double>(size);
            hazards = arena.Take<double>(size);
            scratch = arena.Take<double>(size);
            open = arena.Take<long>(size);
        }

        Hazard floor = way.Exit.Floor!;
        var table = (LifeTableFamily)floor.Stages[0].Family;
        Operand origin = lanes[floor.Origin], series = lanes[floor.Stages[0].Arguments[0]];
        Address later = thresholds.Later(way.Risk);
        int* before = thresholds.Occurrences(way.Risk),
            reached = occurrences[k] = occurrences[k] is null ? arena.Take<int>(size) : occurrences[k];
        Arrays.Copy(stays.Gather(thresholds.Of(way.Risk), scratch), targets, stays.Count);
        if (floor.Ratio is null)
        {
            Elementwise.Apply(Op.Add, targets, lanes[floor.AtEntry], targets, stays.Count);
        }

        long* patients = stays.Patients;
        int count = stays.Count;
        for (int i = 0; i < count; i++)
        {
            reached[i] = before[patients[i]];
            open[i] = i;
        }

        Simd.Pad(open, count);
        for (int round = 0; (count = NextCandidates(floor, new(lanes, round == 0 ? null : open, count), entry, times)) > 0; round++)
        {
            if (round == MostCandidates)
            {
                throw new ModelException(
                    way.Exit.Place,
                    $"{way.Exit.Name}: the floor gave {Phrase.Count(MostCandidates)} candidate times in one stay; its rates are "
                        + "too extreme."
                );
            }

            way.Exit.Hazard!.Rate(new(lanes, open, count), candidates, hazards, scratch);
            for (int j = 0; j < count; j++)
            {
                nint i = (nint)open[j];
                if (thresholds.Uniform(later, patients[i], -1 - reached[i]) * table.Rate(series[i], candidates[j] - origin[i]) > hazards[j])
                {
                    times[i] = candidates[j];
                    winners[i] = k;
                    targets[j] = double.PositiveInfinity;
                }
                else
                {
                    targets[j] -= Math.Log(thresholds.Uniform(later, patients[i], ++reached[i]));
                }
            }

            Simd.Pad(targets, count);
            Simd.Pad(times, stays.Count);
            Simd.Pad(winners, stays.Count);
        }
    }

    // Keeps open the lanes whose next candidate comes before their stay ends, and returns how many they are.
    [MethodImpl(Simd.Apart)]
    private int NextCandidates(Hazard floor, HazardLanes some, Operand entry, double* times)
    {
        if (floor.Ratio is null)
        {
            Elementwise.Apply(Op.Add, floor.Inverse(some, targets, candidates), some[floor.Origin], candidates, some.Count);
        }
        else
        {
            new Span<double>(hazards, lanes.LaneCount).Fill(double.PositiveInfinity);
            Arrays.Scatter(targets, open, hazards, some.Count);
            Simd.Pad(hazards, lanes.LaneCount);
            Arrays.Gather(Follower.Reach(floor, entry, times, hazards, scratch), open, candidates, some.Count);
        }

        long* at = open;
        double* found = candidates, left = targets;
        nint kept = 0;
        for (nint j = 0; j < some.Count; j++)
        {
            nint lane = (nint)at[j];
            double time = double.MaxNative(found[j], entry[lane]);
            at[kept] = lane;
            found[kept] = time;
            left[kept] = left[j];
            kept += time < times[lane] ? 1 : 0;
        }

        if (kept > 0)
        {
            Simd.Pad(open, (int)kept);
            Simd.Pad(candidates, (int)kept);
        }

        return (int)kept;
    }

    [MethodImpl(Simd.Apart)]
    private void Wear(Way way, int k, in Bucket stays, Operand entry, double* times, double* winners)
    {
        Hazard floor = way.Exit.Floor!;
        double* used = floor.Ratio is null
            ? Elementwise.Apply(Op.Subtract, floor.Cumulative(lanes, times, scratch), lanes[floor.AtEntry], scratch, stays.Count)
            : Follower.Between(floor, entry, times, scratch);
        double* left = thresholds.ToChange(way.Risk);
        int* count = thresholds.Occurrences(way.Risk);
        Address later = thresholds.Later(way.Risk);
        for (int i = 0; i < stays.Count; i++)
        {
            long patient = stays.Patients[i];
            if (winners[i] == k)
            {
                // The move draws the next threshold.
                count[patient] = occurrences[k][i];
                continue;
            }

            left[patient] -= used[i];
            while (left[patient] <= 0 && count[patient] < occurrences[k][i])
            {
                left[patient] -= Math.Log(thresholds.Uniform(later, patient, ++count[patient]));
            }

            left[patient] = Math.Max(left[patient], 1e-300);
        }
    }
}
