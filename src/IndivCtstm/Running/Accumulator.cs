using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using IndivCtstm.Expressions;
using IndivCtstm.Planning;
using IndivCtstm.Quantiles;
using IndivCtstm.RandomNumbers;
using IndivCtstm.Vectors;

namespace IndivCtstm.Running;

/// <summary>Summarises samples as they come, in order. Only each outcome's total is kept for every sample.</summary>
internal sealed unsafe class Accumulator : ITallySink
{
    private const int Batch = 16, Stretch = 256;
    private readonly SampleAssembler assembler;
    private readonly List<double[]> waiting = [];
    private readonly List<double[]> totalDeviations = [];

    // Sums are of differences from the first sample, so that a cell that never changes has exactly no variance.
    private readonly double[] first;
    private readonly double[] sums;
    private readonly double[] squares;
    private readonly double[] noise;
    private readonly double[] totals;
    private readonly double[][] parts;
    private Tails? tails;
    private Intervals? intervals;
    private int count;
    private int freedom;

    public Accumulator(RunPlan plan)
    {
        Plan = plan;
        Pool = new TallyPool(plan.SampleCells);
        assembler = new SampleAssembler(plan, Pool);
        (first, sums, squares, noise) = (Pool.Rent(), Pool.Rent(), Pool.Rent(), Pool.Rent());
        totals = new double[plan.SampleCount * TotalCount];
        parts = [.. Enumerable.Range(0, PartsOf(plan)).Select(_ => Pool.Rent())];
    }

    /// <summary>A finished run, from what <see cref="Sums"/> gave.</summary>
    public Accumulator(RunPlan plan, RunSums saved)
    {
        (Plan, Pool, count) = (plan, new TallyPool(plan.SampleCells), plan.SampleCount);
        assembler = new SampleAssembler(plan, Pool);
        (first, sums, squares, noise, intervals, totals, totalDeviations, freedom, Error, parts) = saved;
    }

    public RunPlan Plan { get; }

    /// <summary>All that the results are read from. Only the outcomes' totals grow with the samples.</summary>
    public RunSums Sums => new(first, sums, squares, noise, intervals, totals, totalDeviations, freedom, Error, parts);

    /// <summary>Where the arrays of whole samples go when they have been read.</summary>
    public TallyPool Pool { get; }

    public double Error { get; private set; }

    private int TotalCount => Plan.SampleTotals;

    /// <summary>How many independent parts of a run's samples are summed apart: none, unless its parameters are evenly spread.</summary>
    public static int PartsOf(RunPlan plan) =>
        plan.Settings.Samples > 0 && plan.Compiled.Definition.ParameterSampling == ParameterSampling.Sobol ? ParameterPoints.Parts : 0;

    public void Add(UnitTally tally)
    {
        if (assembler.Add(tally) is { } sample)
        {
            Add(sample);
        }
    }

    public void Add(SampleTally tally)
    {
        if (Math.Max(tally.Sample - 1, 0) != count)
        {
            throw new InvalidOperationException($"Sample {tally.Sample} came after {count} others.");
        }

        if (count == 0)
        {
            tally.Means.CopyTo(first, 0);
            tails = Plan.Settings.Samples > 0 ? new Tails(Plan.SampleCells, Plan.Settings.Samples) : null;
        }

        CopyTotals(tally.Means, totals.AsSpan(count++ * TotalCount, TotalCount));
        if (parts.Length > 0)
        {
            AddToPart(tally);
        }

        Error = Math.Max(Error, tally.Error);
        freedom += Math.Max(tally.Deviations.Length - 1, 0);
        foreach (double[] deviation in tally.Deviations)
        {
            totalDeviations.Add(new double[TotalCount]);
            CopyTotals(deviation, totalDeviations[^1]);
            fixed (double* from = deviation, to = noise)
            {
                Arrays.MulAdd(from, from, to, to, noise.Length);
            }

            Pool.Return(deviation);
        }

        waiting.Add(tally.Means);
        if (waiting.Count == Batch || count == Plan.SampleCount)
        {
            AddWaiting();
        }
    }

    /// <summary>Closes the sums, once every sample has come.</summary>
    public void Finish()
    {
        if (count != Plan.SampleCount)
        {
            throw new InvalidOperationException($"{count} of {Plan.SampleCount} samples have come.");
        }

        if (!Array.TrueForAll(sums, double.IsFinite) || !Array.TrueForAll(squares, double.IsFinite))
        {
            throw new ModelException(
                null,
                "a result is too large to hold; look for a value, multiplier or weight that is out of all proportion.");
        }

        intervals ??= tails?.Finish();
        Pool.Clear();
    }

    public double Mean(int cell) => first[cell] + (sums[cell] / count);

    public (double Lower, double Upper)? Interval(int cell) => intervals?[cell];

    /// <summary>A cell's variance between samples; NaN if there is only one.</summary>
    public double Variance(int cell) => Math.Max(squares[cell] - (sums[cell] * sums[cell] / count), 0) / (count - 1);

    /// <summary>For each independent part, the sum of a cell's differences from its value in the first sample.</summary>
    public double[] PartSums(int cell) => Array.ConvertAll(parts, part => part[cell]);

    /// <summary>The variance that simulation noise gives a cell in one sample.</summary>
    public double Noise(int cell) => freedom == 0 ? 0 : noise[cell] / freedom;

    /// <summary>
    /// An outcome's total in every sample, and its deviations between replicates, scaled so that their squares sum to its noise.
    /// </summary>
    public (double[] Values, double[] Deviations) Total(int strategy, int group, int total)
    {
        int at = (((strategy * Plan.Groups.Length) + group) * Plan.Layout.Kept) + total, stride = TotalCount;
        var values = new double[count];
        for (int sample = 0; sample < count; sample++)
        {
            values[sample] = totals[(sample * stride) + at];
        }

        return (values, [.. totalDeviations.Select(deviation => deviation[at] / Math.Sqrt(freedom))]);
    }

    private void CopyTotals(double[] cells, Span<double> to)
    {
        int size = Plan.Layout.Kept;
        for (int series = 0; series * size < to.Length; series++)
        {
            cells.AsSpan(series * Plan.Layout.Cells, size).CopyTo(to[(series * size)..]);
        }
    }

    private void AddToPart(SampleTally tally)
    {
        double[] gaps = Pool.Rent();
        fixed (double* means = tally.Means, origin = first, gap = gaps, part = parts[ParameterPoints.PartOf(tally.Sample)])
        {
            Elementwise.Apply(Op.Subtract, means, origin, gap, gaps.Length);
            Elementwise.Apply(Op.Add, part, gap, part, gaps.Length);
        }

        Pool.Return(gaps);
    }

    private void AddWaiting()
    {
        double** batch = stackalloc double*[Batch];
        Span<GCHandle> pins = stackalloc GCHandle[Batch];
        for (int k = 0; k < waiting.Count; k++)
        {
            pins[k] = GCHandle.Alloc(waiting[k], GCHandleType.Pinned);
            batch[k] = (double*)pins[k].AddrOfPinnedObject();
        }

        fixed (double* origin = first, sum = sums, square = squares)
        {
            // A stretch at a time, which the tails then find in the cache.
            for (int from = 0; from < first.Length; from += Stretch)
            {
                int cells = Math.Min(Stretch, first.Length - from);
                Simd.Run(new Moments(batch, waiting.Count, origin + from, sum + from, square + from), cells);
                tails?.Add(batch, waiting.Count, from, cells);
                for (int k = 0; k < waiting.Count; k++)
                {
                    batch[k] += Stretch;
                }
            }
        }

        for (int k = 0; k < waiting.Count; k++)
        {
            pins[k].Free();
            Pool.Return(waiting[k]);
        }

        waiting.Clear();
    }

    private readonly struct Moments(double** batch, int count, double* first, double* sums, double* squares) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V origin = V.Load(first + i), sum = V.Load(sums + i), square = V.Load(squares + i);
            for (int sample = 0; sample < count; sample++)
            {
                V gap = V.Load(batch[sample] + i) - origin;
                (sum, square) = (sum + gap, V.MulAdd(gap, gap, square));
            }

            V.Store(sums + i, sum);
            V.Store(squares + i, square);
        }
    }
}
