namespace IndivCtstm;

/// <summary>Adds up the units of each sample, in their order, into means by group and over everyone.</summary>
internal sealed unsafe class SampleAssembler(RunPlan plan, TallyPool pool)
{
    private readonly List<double[]> replicates = [];
    private double error;

    /// <summary>Takes the next unit, and returns its sample if that is now whole.</summary>
    public SampleTally? Add(UnitTally tally)
    {
        Unit unit = tally.Unit;
        int slot = plan.MeasuresNoise(unit.Sample) ? unit.Replicate : 0;
        while (replicates.Count <= slot)
        {
            replicates.Add(pool.Rent());
        }

        fixed (double* from = tally.Sums, to = &replicates[slot][plan.Offset(unit.Strategy, 0)])
        {
            Arrays.Apply(Op.Add, to, from, to, plan.UnitCells);
        }

        error = Math.Max(error, tally.Error);
        return plan.EndsSample(unit) ? Finish(unit.Sample) : null;
    }

    private SampleTally Finish(int sample)
    {
        double[] means = replicates[0];
        double[][] deviations = [];
        if (replicates.Count > 1)
        {
            means = Sum(plan.Replicates);
            deviations = Deviations();
        }

        ToMeans(means, plan.Copies);
        var tally = new SampleTally(sample, means, deviations, error);
        replicates.Clear();
        error = 0;
        return tally;
    }

    // A replicate of c copies has c / Copies of the whole sample's precision, which sets the scale of its deviation.
    private double[][] Deviations()
    {
        double[] centre = Sum(replicates.Count);
        ToMeans(centre, Enumerable.Range(0, replicates.Count).Sum(replicate => (double)plan.CopiesIn(replicate)));
        for (int replicate = 0; replicate < replicates.Count; replicate++)
        {
            double[] own = replicates[replicate];
            ToMeans(own, plan.CopiesIn(replicate));
            double scale = Math.Sqrt((double)plan.CopiesIn(replicate) / plan.Copies);
            for (int cell = 0; cell < own.Length; cell++)
            {
                // What is left of equal values is rounding, not noise.
                double gap = own[cell] - centre[cell];
                own[cell] = Math.Abs(gap) > 1e-13 * Math.Abs(centre[cell]) ? gap * scale : 0;
            }
        }

        pool.Return(centre);
        return [.. replicates];
    }

    private double[] Sum(int count)
    {
        double[] sum = pool.Rent();
        for (int replicate = 0; replicate < count; replicate++)
        {
            fixed (double* from = replicates[replicate], to = sum)
            {
                Arrays.Apply(Op.Add, to, from, to, sum.Length);
            }
        }

        return sum;
    }

    private void ToMeans(double[] sums, double copies)
    {
        double[] weights = plan.Compiled.Population.GroupWeights;
        double* divisor = stackalloc double[Simd.Width];
        int cells = plan.Layout.Cells;
        for (int strategy = 0; strategy < plan.Compiled.Strategies.Length; strategy++)
        {
            fixed (double* groups = &sums[plan.Offset(strategy, 0)])
            {
                double* everyone = groups + (weights.Length * cells);
                double total = 0;
                for (int group = 0; group < plan.Groups.Length; group++)
                {
                    double* own = groups + (group * cells);
                    if (group < plan.Groups.Length - 1)
                    {
                        Arrays.Apply(Op.Add, everyone, own, everyone, cells);
                    }

                    double weight = group < weights.Length ? weights[group] : total;
                    total += weight;
                    Arrays.Apply(Op.Divide, own, Operand.Scalar(divisor, weight * copies), own, cells);
                    plan.Layout.Complete(new Span<double>(own, cells));
                }
            }
        }
    }
}
