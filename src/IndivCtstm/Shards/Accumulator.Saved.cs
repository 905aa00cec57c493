namespace IndivCtstm;

internal sealed unsafe partial class Accumulator
{
    /// <summary>The finished state that <see cref="Save"/> wrote.</summary>
    public static Accumulator Restore(RunPlan plan, RecordReader reader)
    {
        var run = new Accumulator(plan) { count = plan.SampleCount };
        var order = new CellOrder(plan);
        double[] Cells(string name, double[] into)
        {
            reader.ReadNamed(name, []);
            return order.Read(reader, into);
        }

        double[] counts = reader.ReadNamed("counts", new double[3]);
        (run.freedom, run.Error) = ((int)counts[1], counts[2]);
        Cells("first", run.first);
        Cells("sums", run.sums);
        Cells("squares", run.squares);
        Cells("noise", run.noise);
        if (run.tails is not null)
        {
            // Tails that hold nothing but the two quantiles give back exactly those.
            fixed (double* lower = Cells("lower", run.Pool.Rent()), upper = Cells("upper", run.Pool.Rent()))
            {
                double** both = stackalloc double*[] { lower, upper };
                for (int k = 0; k < Tails.Kept(plan.Settings.Samples); k++)
                {
                    run.tails.Add(both, 2);
                }
            }
        }

        reader.ReadNamed("totals", run.totals);
        for (int k = 0; k < counts[0]; k++)
        {
            run.totalDeviations.Add(reader.ReadNamed("deviations", new double[run.TotalCount]));
        }

        return run;
    }

    /// <summary>Writes all that the results are read from. Only the outcomes' totals grow with the samples.</summary>
    public void Save(RecordWriter writer)
    {
        var order = new CellOrder(Plan);
        void Cells(string name, double[] cells)
        {
            writer.WriteNamed(name, []);
            order.Write(writer, cells);
        }

        writer.WriteNamed("counts", [totalDeviations.Count, freedom, Error]);
        Cells("first", first);
        Cells("sums", sums);
        Cells("squares", squares);
        Cells("noise", noise);
        if (tails is not null)
        {
            double[] lower = new double[first.Length], upper = new double[first.Length];
            for (int cell = 0; cell < first.Length; cell++)
            {
                (lower[cell], upper[cell]) = tails.Interval(cell);
            }

            Cells("lower", lower);
            Cells("upper", upper);
        }

        writer.WriteNamed("totals", totals);
        totalDeviations.ForEach(deviation => writer.WriteNamed("deviations", deviation));
    }
}
