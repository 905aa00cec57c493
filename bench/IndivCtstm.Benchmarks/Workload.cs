using IndivCtstm.Data;
using IndivCtstm.Definitions;
using IndivCtstm.Faults;
using IndivCtstm.Files;

namespace IndivCtstm.Benchmarks;

/// <summary>A model and how to run it. Those named in <see cref="Compared"/> have twins in bench/hesim.</summary>
internal sealed record Workload(Model Model, RunOptions Options, bool Exports = false)
{
    public static string[] Compared =>
        ["hip", "hip-varied", "transplant", "oncology-forward", "spline", "cohort-subgroups", "psm", "export"];

    public static string[] Growth =>
    [
        "hip", "patients x10", "patients x100", "samples x10", "samples x100", "one sample", "weekly times", "weekly times, patients x10",
        "loop", "loop x10", "loop x100", "5 states", "50 states",
    ];

    /// <summary>Benchmarks are run from the root of the checkout.</summary>
    public static Workload Named(string name) => name switch
    {
        "hip" => new(Case("core/hip"), new()),
        "hip-varied" => new(Case("core/hip", model => model with { Patients = Varied() }), new()),
        "transplant" => new(Case("core/transplant"), new() { Times = Grid(10, 100) }),
        "oncology-forward" =>
            new(Case("modelling/oncology-reset", model => model with { Clock = Clock.Forward }), new() { Patients = 1_000, Samples = 500 }),
        "spline" => new(Spline(), new() { Patients = 10_000, Samples = 100 }),
        "cohort-subgroups" => new(Case("cohort/hip-subgroups"), new()),
        "psm" => new(Case("appraisal/partition-psa"), new()),
        "psm exact" => new(Case("appraisal/partition-psa"), new() { Engine = Engine.Exact, Times = Grid(20, 240) }),
        "partitioned example" => new(Example("oncology-partitioned"), new()),
        "export" => new(Case("core/hip"), new(), Exports: true),
        "oncology example" => new(Example("oncology"), new()),
        "oncology example, no budget" => new(Example("oncology", WithoutBudget), new()),
        "oncology exact" => new(Example("oncology"), new() { Engine = Engine.Exact, Samples = 100 }),
        "oncology exact, no budget" => new(Example("oncology", WithoutBudget), new() { Engine = Engine.Exact, Samples = 100 }),
        "diabetes" => new(Case("events/diabetes"), new()),
        "diabetes-varied" => new(Case("events/diabetes", model => model with { Patients = Around(model.Patients!) }), new()),
        "aneurysm" => new(Case("events/aneurysm-screening"), new()),
        "patients x10" => new(Case("core/hip"), new() { Patients = 10_000 }),
        "patients x100" => new(Case("core/hip"), new() { Patients = 100_000 }),
        "samples x10" => new(Case("core/hip"), new() { Samples = 5_000 }),
        "samples x100" => new(Case("core/hip"), new() { Samples = 50_000 }),
        "one sample" => new(Case("core/hip"), new() { Samples = 0, Patients = 5_000_000 }),
        "weekly times" => new(Case("core/hip"), new() { Times = Grid(60, 60 * 52) }),
        "weekly times, patients x10" => new(Case("core/hip"), new() { Patients = 10_000, Times = Grid(60, 60 * 52) }),
        "loop" => new(Ring(2, 1, horizon: 2), new()),
        "loop x10" => new(Ring(2, 1, horizon: 29), new() { Times = [0, 1, 2] }),
        "loop x100" => new(Ring(2, 1, horizon: 299), new() { Times = [0, 1, 2] }),
        "5 states" => new(Ring(5, 4, horizon: 10), new()),
        "50 states" => new(Ring(50, 4, horizon: 10), new()),
        _ => throw new ArgumentException($"There is no workload \"{name}\".", nameof(name)),
    };

    /// <summary>The whole job: drawing parameters, simulating, and reading every outcome and state probability with its interval.</summary>
    public Results Run(int threads)
    {
        using Stream? file = Exports ? File.Create(Path.GetTempFileName(), 4_096, FileOptions.DeleteOnClose) : null;
        Results results = Simulation.Run(Model, Options with { Threads = threads, TrajectoryCsv = file });
        return double.IsFinite(results.Summary.Concat<Estimate>(results.StateProbabilities).Sum(row => row.Mean))
            ? results
            : throw new InvalidOperationException("A result is not a number.");
    }

    private static Model Case(string name, Func<Definition, Definition>? change = null) =>
        Read(Path.Combine("tests", "cases", name), change);

    private static Model Example(string name, Func<Definition, Definition>? change = null) => Read(Path.Combine("data", name), change);

    private static Model Read(string folder, Func<Definition, Definition>? change) =>
        new((change ?? (same => same))(ModelFile.Read(Path.Combine(folder, "model.yaml")).Definition));

    private static Definition WithoutBudget(Definition model) => model with { Budget = null };

    private static double[] Grid(double end, int steps) => [.. Enumerable.Range(0, steps + 1).Select(step => end * step / steps)];

    private static Table Varied() =>
        Table.FromRows(Enumerable.Range(0, 1_000).Select(i => new { age = 55 + (20.0 * i / 999), sex = i % 2 == 1 ? "Male" : "Female" }));

    // A thousand patients around the first, who differ in every number that is not 0, and in sex.
    private static Table Around(Table patients) => new(
        [
            .. patients.Columns.Select((column, k) => new TableColumn(column.Name, [.. Enumerable.Range(0, 1_000).Select(row =>
                column.Name == "female" ? row % 2 : column.Numbers![0] * (0.9 + (0.2 * (row * (k + 1) * 0.618_034 % 1))))], null)),
        ],
        1_000);

    private static Model Spline()
    {
        var model = new ModelBuilder("spline") { Horizon = 10, Clock = Clock.Forward };
        model.Transition(
            model.State("alive"),
            model.State("dead"),
            Survival.Spline([-1.8, 1.4, 0.05, -0.02], [-2, 0.1, 1.2, 2.5], SplineScale.Hazard));
        return model.Build();
    }

    // Every state has the same Weibull ways out, so a patient takes as many draws however many states there are: a stay a year.
    private static Model Ring(int size, int ways, double horizon)
    {
        var model = new ModelBuilder("ring") { Horizon = horizon, Clock = Clock.Reset, PatientCount = 10_000, Samples = 20 };
        State[] states = [.. Enumerable.Range(0, size).Select(k => model.State(Phrase.Number(k)))];
        for (int from = 0; from < size; from++)
        {
            model.Utility.PerYear(states[from], 1 - (0.01 * from));
            for (int way = 0; way < ways; way++)
            {
                model.Transition(states[from], states[(from + 1 + (way * 6)) % size], Survival.WeibullPH(1.1, 1.0 / ways));
            }
        }

        model.Discounting = new() { Qalys = 0.035 };
        return model.Build();
    }
}
