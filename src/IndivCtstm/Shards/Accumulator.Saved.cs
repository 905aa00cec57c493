namespace IndivCtstm;

internal sealed partial class Accumulator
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
        run.intervals = plan.Settings.Samples > 0 ? new(Cells("lower", run.Pool.Rent()), Cells("upper", run.Pool.Rent())) : null;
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
        if (intervals is not null)
        {
            Cells("lower", intervals.Lower);
            Cells("upper", intervals.Upper);
        }

        writer.WriteNamed("totals", totals);
        totalDeviations.ForEach(deviation => writer.WriteNamed("deviations", deviation));
    }
}
