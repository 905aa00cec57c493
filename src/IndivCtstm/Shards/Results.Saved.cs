namespace IndivCtstm;

public sealed partial class Results
{
    internal RunPlan Plan => run.Plan;

    /// <summary>Reads results that <see cref="Save"/> wrote, for the model that they came from.</summary>
    /// <exception cref="ModelException">The file is damaged, or the model is another.</exception>
    internal static FinishedRun Load(string path, Model model, CancellationToken cancellation) => Reading(path, reader =>
    {
        RunPlan plan = reader.Header.Plan(model);
        if (reader.Header.DifferenceInModel(RunHeader.Of(plan)) is { } difference)
        {
            throw new ModelException(path, $"this run is not of this model: {difference}.");
        }

        // The saved draws count, in case a later release would draw others.
        Results results = Accumulator.Restore(plan, reader).Finish();
        foreach (var (name, values) in results.Draws.Names.Zip(results.Draws.Values))
        {
            reader.ReadNamed($"parameter {name}", values);
        }

        reader.Expect(RecordKind.End);
        return new FinishedRun(results, reader.Header);
    }, cancellation);

    /// <exception cref="ModelException">The file is damaged.</exception>
    internal static RunHeader HeaderOf(string path) => Reading(path, reader => reader.Header, default);

    internal void Save(Stream stream, RunHeader header)
    {
        var writer = RecordWriter.Start(stream, header);
        run.Save(writer);
        for (int k = 0; k < Draws.Names.Length; k++)
        {
            writer.WriteNamed($"parameter {Draws.Names[k]}", Draws.Values[k]);
        }

        writer.Write(RecordKind.End, []);
    }

    private static T Reading<T>(string path, Func<RecordReader, T> read, CancellationToken cancellation)
    {
        try
        {
            using var reader = new RecordReader(path, cancellation);
            return read(reader);
        }
        catch (InvalidDataException damage)
        {
            throw new ModelException(path, $"this saved run is damaged: {damage.Message}. Run the model again.");
        }
    }
}
