using IndivCtstm.Analysis;
using IndivCtstm.Evaluation;
using IndivCtstm.Planning;
using IndivCtstm.Shards;
using IndivCtstm.Tabulation;

namespace IndivCtstm.Files.Output;

/// <summary>The files of one run, on their way into a folder.</summary>
internal sealed class RunFiles : IDisposable
{
    public const string SavedFolder = "saved";
    public const string SavedResults = SavedFolder + "/results.bin";
    public const string InputsFolder = "inputs";
    public const string ReportFile = "report.html";
    private const string Trajectories = "trajectories.csv";
    private const string EventLog = "event_log.csv";
    private const string PatientOutcomes = "patient_outcomes.csv";

    private static readonly (string Name, Func<CompiledModel, bool> IsHad, Func<Results, ICells> Table)[] ByFeature =
    [
        ("events.csv", model => model.Events.Length > 0, results => results.Events),
        ("tracks.csv", model => model.Tracks.Length > 0, results => results.Tracks),
    ];

    private static readonly (string Name, Func<Results, ICells> Table)[] Always =
    [
        ("summary.csv", results => results.Summary),
        ("samples.csv", results => results.Samples),
        ("stateprobs.csv", results => results.StateProbabilities),
        ("by_state.csv", results => results.ByState),
        ("transitions.csv", results => results.Transitions),
        ("reached.csv", results => results.Reached),
    ];

    private readonly ResultFolder folder;
    private readonly OutputOptions output;
    private readonly CancellationToken cancellation;
    private readonly (string Name, Func<Results, ICells> Table)[] tables;
    private readonly bool hasEvents;
    private Recipe? recipe;
    private ReportOptions? added;

    /// <summary>Claims the folder, and refuses what can be refused before the work is done.</summary>
    public RunFiles(string path, Model model, OutputOptions output, CancellationToken cancellation, bool keepsExports = false)
    {
        (this.output, this.cancellation, hasEvents) = (output, cancellation, model.Compiled.Events.Length > 0);
        tables = [.. Always, .. ByFeature.Where(file => file.IsHad(model.Compiled)).Select(file => (file.Name, file.Table))];
        (string Name, bool IsWanted)[] optional =
        [
            (Trajectories, output.Trajectories), (PatientOutcomes, output.PatientOutcomes), ("curves.csv", output.Curves),
            (EventLog, output.Trajectories && hasEvents), (ReportFile, output.Report), ("results.xlsx", output.Workbook),
            (SavedResults, output.SaveRun),
        ];
        IEnumerable<string> names = tables.Select(table => table.Name).Concat(AnalysisTables.Names.Select(name => name + ".csv"))
            .Concat(optional.Where(file => file.IsWanted).Select(file => file.Name)).Append(FolderSwap.Marker)
            .Concat(AppraisalTables.Names(model.Definition).Concat(output.Full ? FullAnalysis.Names : []).Select(name => name + ".csv"));
        folder = ResultFolder.Open(path, "run", names, keepsExports ? [Trajectories, EventLog, PatientOutcomes] : [], null, cancellation);
    }

    /// <summary>The unfinished runs in the folder.</summary>
    public PartialFiles PartialFiles => new(folder.Private, "progress");

    /// <summary>Copies the model's files now, since they may be edited during a long run.</summary>
    /// <param name="given">How the command was called; null for the library.</param>
    /// <param name="readFrom">The model file as it was read, which may itself be a copy.</param>
    /// <param name="model">The model.</param>
    public void CopyInputs(Recipe? given, string? readFrom, Model model)
    {
        given ??= model.TextPath is { } path ? new(path, null, [], []) : null;
        InputCopies? copies = given is not null && output.SaveRun ? InputCopies.Of(readFrom ?? given.Model, model.Definition.Inputs) : null;
        foreach (var (name, bytes) in copies?.Files ?? [])
        {
            folder.Write($"{SavedFolder}/{InputsFolder}/{name}", stream => stream.Write(bytes));
        }

        recipe = given is null ? null : given with { Copy = copies?.Model };
    }

    /// <summary>Works out what a full run adds, once. Doing so before a long run finds a faulty range or scenario early.</summary>
    public ReportOptions Additions(RunPlan plan) => added ??= output.Full ? FullAnalysis.Of(plan, output, cancellation) : new();

    /// <summary>Points a run's exports at their files.</summary>
    public RunOptions Exporting(RunOptions options) => options with
    {
        TrajectoryCsv = output.Trajectories ? folder.CreateFile(Trajectories) : null,
        EventLogCsv = output.Trajectories && hasEvents ? folder.CreateFile(EventLog) : null,
        PatientCsv = output.PatientOutcomes ? folder.CreateFile(PatientOutcomes) : null,
    };

    /// <summary>
    /// Leaves the exports of the run that the folder holds as they are. The header that is returned lists those that are there.
    /// </summary>
    public RunHeader KeepExports(RunHeader header) => header with
    {
        Trajectories = header.Trajectories && folder.Keep(Trajectories) && (!hasEvents || folder.Keep(EventLog)),
        PatientOutcomes = header.PatientOutcomes && folder.Keep(PatientOutcomes),
    };

    /// <summary>Whether the folder still has every export of the run that it holds.</summary>
    public bool HasExports(RunHeader header) =>
        (!header.Trajectories || (folder.Has(Trajectories) && (!hasEvents || folder.Has(EventLog))))
        && (!header.PatientOutcomes || folder.Has(PatientOutcomes));

    /// <summary>Writes everything else, and puts it all in place.</summary>
    public Results Commit(Results results, RunHeader header)
    {
        header = header with { Recipe = recipe };
        foreach (var (name, table) in tables)
        {
            folder.WriteCsv(name, table(results));
        }

        DecisionAnalysis analysis = results.Analyse(output.Analysis ?? new());
        ReportOptions more = Additions(results.Run.Plan);
        foreach (var (name, table) in AnalysisTables.Of(analysis).Concat(AppraisalTables.Of(analysis)).Concat(more.Tables()))
        {
            folder.WriteCsv(name + ".csv", table);
        }

        if (output.Curves)
        {
            folder.WriteCsv("curves.csv", results.TransitionCurves(null, cancellation));
        }

        if (output.Report)
        {
            folder.Write(ReportFile, stream => Report.Write(analysis, stream, more));
        }

        if (output.Workbook)
        {
            folder.Write("results.xlsx", stream => Workbook.Write(analysis, stream, more));
        }

        if (output.SaveRun)
        {
            folder.Write(SavedResults, stream => SavedRun.Save(results.Run, stream, header));
        }

        cancellation.ThrowIfCancellationRequested();
        byte[] record = Record(results, header, analysis);
        folder.Write(FolderSwap.Marker, stream => stream.Write(record));
        folder.Commit();
        output.Added?.Invoke(more);
        return results;
    }

    public void Dispose() => folder.Dispose();

    private byte[] Record(Results results, RunHeader header, DecisionAnalysis analysis) => header.ToJson(json =>
    {
        json.WriteStartObject("analysis");
        json.WriteString("version", Release.Version);
        json.WriteString("comparator", analysis.Comparator);
        json.WriteNumber("threshold", analysis.Threshold);
        json.WriteNumbers("willingness_to_pay", analysis.WillingnessToPay);
        json.WriteEndObject();
        if (results.SolverError is { } error && double.IsFinite(error))
        {
            json.WriteNumber("solver_error", error);
        }

        IEnumerable<string> inputs = results.Model.Definition.Inputs.Select(input => input.Path);
        json.WriteTexts("warnings", results.Warnings.Select(warning => RecordedPath.Within(warning, inputs)));
        json.WriteObjects("files", folder.Written(), file =>
        {
            json.WriteString("path", file.Name);
            json.WriteString("sha256", file.Sha256);
        });
    });
}
