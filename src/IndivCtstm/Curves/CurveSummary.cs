using IndivCtstm.Quantiles;
using IndivCtstm.Vectors;

namespace IndivCtstm.Curves;

/// <summary>Works out the transition curves in every sample, on the run's threads, and keeps their means and tails.</summary>
internal sealed unsafe class CurveSummary
{
    /// <summary>The most samples in hand at once.</summary>
    public const int Batch = 8;

    private readonly Tails? tails;
    private Intervals? intervals;
    private readonly int count;

    // As in the run's own summary, sums are of differences from the first sample.
    private readonly double[] first;
    private readonly double[] sums;
    private readonly double[] squares;

    public CurveSummary(CurvePlan plan, CancellationToken cancellation)
    {
        int cells = Simd.Padded(plan.Points * CurvePlan.Measures);
        (count, first, sums, squares) = (plan.Run.SampleCount, new double[cells], new double[cells], new double[cells]);
        tails = plan.Run.Settings.Samples > 0 ? new Tails(cells, count) : null;
        var options = new ParallelOptions { MaxDegreeOfParallelism = plan.Run.Options.Threads ?? -1, CancellationToken = cancellation };
        SampleCurves[] workers = [.. Enumerable.Range(0, Math.Min(Batch, count)).Select(_ => new SampleCurves(plan, cells))];
        try
        {
            foreach (int[] samples in plan.Run.Samples.Chunk(Batch))
            {
                // Faults are kept and thrown in order, so that the one reported does not depend on the threads.
                var faults = new ModelException?[samples.Length];
                Parallel.For(0, samples.Length, options, k => faults[k] = workers[k].TryFill(samples[k], cancellation));
                for (int k = 0; k < samples.Length; k++)
                {
                    Add(faults[k] is { } fault ? throw fault : workers[k].Cells, isFirst: samples[k] <= 1);
                }
            }
        }
        finally
        {
            Array.ForEach(workers, worker => worker.Dispose());
        }

        intervals = tails?.Finish();
    }

    /// <summary>Whether a cell was a finite number in every sample. If not, nothing else about it means anything.</summary>
    public bool IsFinite(int cell) => double.IsFinite(sums[cell]);

    public double Mean(int cell) => first[cell] + (sums[cell] / count);

    public double Variance(int cell) => Math.Max(squares[cell] - (sums[cell] * sums[cell] / count), 0) / (count - 1);

    public (double Lower, double Upper)? Interval(int cell) => intervals?[cell];

    private void Add(double[] cells, bool isFirst)
    {
        if (isFirst)
        {
            cells.CopyTo(first, 0);
        }

        for (int cell = 0; cell < cells.Length; cell++)
        {
            double gap = cells[cell] - first[cell];
            (sums[cell], squares[cell]) = (sums[cell] + gap, squares[cell] + (gap * gap));
        }

        fixed (double* sample = cells)
        {
            double* batch = sample;
            tails?.Add(&batch, 1, 0, cells.Length);
        }
    }
}
