using System.Text.RegularExpressions;
using IndivCtstm.Files;

namespace IndivCtstm.Tests.Fitting;

/// <summary>The model files that are written from multi-state data, and the pages that use them.</summary>
public sealed partial class FittedModelTests : IDisposable
{
    private const string Wide = "--pfs pfs_time,pfs_status --os os_time,os_status";
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Fact]
    public void The_model_and_its_twin_have_the_fits_curves_and_the_other_fits_as_scenarios()
    {
        Table data = References.Data("illness_death_wide");
        SurvivalFits fits = SurvivalFits.Fit(data, new()
        {
            Unit = TimeUnit.Months,
            Families = ["exponential", "weibull"],
            By = "arm",
            ProgressionFree = ("pfs_time", "pfs_status"),
            Overall = ("os_time", "os_status"),
        });
        Assert.Empty(ResultFiles.SaveFits(fits, temp.Path, report: false));
        Model model = ModelFile.Read(temp.At("model.yaml")), twin = ModelFile.Read(temp.At("partition.yaml"));
        double Best(string start) =>
            fits.Fits.Where(fit => fit.Name.StartsWith(start, StringComparison.Ordinal)).MinBy(fit => fit.Aic)!.Predict([24])[0].Survival;
        Assert.Equal(Best("stable-progressed-new") * Best("stable-dead-new"), Share(model, "stable"), 1e-5);
        Assert.Equal(Best("pfs-new"), Share(twin, "stable"), 1e-5);
        Assert.Equal(1 - Best("os-new"), Share(twin, "dead"), 1e-5);

        // An exponential's rate is events over time at risk.
        double Constant(string time, Func<int, bool> isEvent)
        {
            int[] rows = [.. Enumerable.Range(0, data.RowCount).Where(row => data.Find("arm")!.Label(row) == "new")];
            return Math.Exp(-24 * rows.Count(isEvent) / rows.Sum(row => data.Numbers(time)[row]));
        }

        Assert.Equal(
            1 - Constant("os_time", row => data.Numbers("os_status")[row] == 1),
            Share(twin.WithScenario("overall survival by exponential"), "dead"),
            1e-5);
        Assert.Equal(
            Constant(
                "pfs_time", row => data.Numbers("pfs_status")[row] == 1 && (data.Numbers("pfs_time")[row] < data.Numbers("os_time")[row]))
                * Best("stable-dead-new"),
            Share(model.WithScenario("stable to progressed by exponential"), "stable"),
            1e-5);
        Assert.Equal(6, model.Compiled.Priors.Length);
    }

    [Theory]
    [InlineData("illness_death_long", "--transitions --clock forward --covariates arm+age", "age", "weight")]
    [InlineData("illness_death_untidy_wide", Wide + " --covariates group+age", "arm", "group")]
    [InlineData("illness_death_wide", Wide + " --covariates arm*age", "new", "it's: #1")]
    public void Models_run_whatever_the_names_in_the_data(string set, string flags, string before, string after)
    {
        string data = File.ReadAllText(References.At(set + ".csv")).Replace(before, after, StringComparison.Ordinal);
        Assert.Equal("", Fit(data, flags.Replace("+" + before, "+" + after, StringComparison.Ordinal)).Error);
        foreach (Model model in Directory.GetFiles(temp.At("out"), "*.yaml").Select(ModelFile.Read))
        {
            Assert.Equal(2, model.Strategies.Count);
            Assert.Empty(model.Warnings);
            Assert.NotEmpty(Simulation.Run(model.WithScenario(model.Scenarios[0]), new() { Samples = 0, Horizon = 2 }).Summary);
        }
    }

    [Fact]
    public void A_transition_with_no_events_in_one_arm_is_fitted_without_covariates()
    {
        IEnumerable<string> rows = File.ReadLines(References.At("illness_death_wide.csv"))
            .Where(line => line.Split(',') is not [_, "new", _, var pfs, "1", var os, "1"] || pfs != os);
        Assert.Contains("the model takes one without them", Fit(string.Join('\n', rows), Wide + " --covariates arm").Error);
        Assert.Matches(@"to: dead, fit: stable-dead-\w+_no_covariates.json", File.ReadAllText(temp.At("out/model.yaml")));
    }

    [Fact]
    public void A_long_form_that_lacks_the_moves_not_made_is_warned_of()
    {
        IEnumerable<string> rows = File.ReadLines(References.At("illness_death_long.csv")).Where(line => line.Split(',')[7] != "0");
        Assert.Contains("different numbers of rows: 210 to 2, 60 to 3", Fit(string.Join('\n', rows), "--transitions").Error);
    }

    [Theory]
    [InlineData("{onst: b.json}", "did you mean \"onset\"?")]
    [InlineData("{death: b.json}", "with a fit and no towards")]
    public void A_scenario_changes_only_the_fit_of_a_named_transition(string fits, string words) =>
        Assert.Contains(words, Assert.Throws<ModelException>(() => WithFits(fits)).Message);

    [Fact]
    public void Another_fit_keeps_the_transitions_values_of_covariates()
    {
        RunOptions options = new() { Engine = Engine.Exact };
        Assert.Equal(
            Simulation.Run(WithFits("{}", first: "b.json"), options).StateProbabilities.Select(row => row.Mean),
            Simulation.Run(WithFits("{onset: b.json}").WithScenario("s"), options).StateProbabilities.Select(row => row.Mean));
    }

    [Fact]
    public void The_oncology_examples_fits_are_what_its_commands_give()
    {
        string example = Repository.At("data", "oncology");
        Dictionary<string, string> commands = File.ReadLines(Path.Combine(example, "model.yaml"))
            .Where(line => line.Contains("  ctstm fit ", StringComparison.Ordinal)).ToDictionary(line => line.Split(' ')[^1]);
        foreach (var (name, family) in new[] { ("progression", "loglogistic"), ("post-progression", "weibull") })
        {
            string[] flags = commands[name].Split("trial.csv ")[1].Split(' ')[..^1];
            Ctstm.Run(["fit", Path.Combine(example, "trial.csv"), .. flags, temp.At(name), "--dist", family, "--no-report"]).Succeeded();
            static IEnumerable<double> Estimates(string file) =>
                System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(file))!["coefficients"]!.AsObject()
                    .Select(pair => (double)pair.Value!);
            Assert.Equal(
                Estimates(Path.Combine(example, name + ".json")), Estimates(temp.At($"{name}/{family}.json")), (a, b) =>
                    Math.Abs(a - b) < 1e-6);
        }
    }

    [Fact]
    public void The_manual_has_every_flag_and_its_example_runs()
    {
        string folder = temp.Path;
        File.Copy(Repository.At("data", "oncology", "trial.csv"), temp.At("trial.csv"));

        Table trial = TableFile.Read(Path.Combine(folder, "trial.csv"));
        SurvivalFits fits = SurvivalFits.Fit(
            trial, new() { Unit = TimeUnit.Months, Time = "os_months", Status = "died", Covariates = "treated" });
        FittedCurve best = fits.Fits.Where(fit => fit.Converged).MinBy(fit => fit.Aic)!;
        ResultTable<CurvePrediction> control = best.Predict([12, 60], Table.FromRows(new { treated = 0 }));
        ResultFiles.SaveFits(fits, Path.Combine(folder, "fits"), report: false);

        var model = new ModelBuilder("Overall survival") { Clock = Clock.Forward, Horizon = 20, Engine = Engine.Exact };
        model.StrategyVariable("treated", ("control", 0), ("new", 1));
        model.Transition(model.State("alive"), model.State("dead"), model.Fitted(best));

        Assert.Equal(control[1].Survival, Simulation.Run(model.Build()).StateProbabilities.First(row => row.Time == 5).Mean, 1e-6);
        static string Flat(string text) => string.Join('\n', text.Trim().Split('\n').Select(line => line.Trim()));
        Assert.Contains(
            Flat(ModelFiles.ModelText.Blocks("fitting.md", "csharp").Single()),
            Flat(File.ReadAllText(Repository.At("tests", "IndivCtstm.Tests", "Fitting", "FittedModelTests.cs"))));
        foreach (var (command, page) in new[] { ("fit", "fitting.md"), ("rebuild", "rebuilding.md") })
        {
            Assert.All(
                Cli.Commands.Root(new(TextWriter.Null, TextWriter.Null)).Subcommands.Single(one => one.Name == command).Options,
                flag => Assert.Contains($"`{flag.Name}", File.ReadAllText(Repository.At("docs", page))));
        }
    }

    [Fact]
    public void The_tutorial_goes_from_the_trial_to_a_decision()
    {
        string[] paths = ["trial.csv", "fits", "fits/decision.yaml", "fits/partition.yaml"];
        File.Copy(Repository.At("data", "oncology", "trial.csv"), temp.At("trial.csv"));
        string[][] commands = [.. ModelFiles.ModelText.Blocks("tutorial-trial.md", "console").Select(block => block.Trim().Split('\n'))];
        Assert.Equal(3, commands.Length);
        foreach (string[] lines in commands)
        {
            string[] words = [.. lines[0].Split(' ')[2..].Select(word => paths.Contains(word) ? temp.At(word) : word)];
            Ran ran = Ctstm.Run([.. words, .. words[0] == "fit" ? ["--no-report"] : Array.Empty<string>()]).Succeeded();
            Assert.All(
                lines[1..].Where(line => line != "..."),
                line => Assert.Contains(Spaces().Replace(line.Trim().TrimEnd('.'), " "), Spaces().Replace(ran.Output, " ")));
            temp.Write("fits/decision.yaml", Utility().Replace(
                File.ReadAllText(temp.At("fits/model.yaml")), ModelFiles.ModelText.Blocks("tutorial-trial.md", "yaml").Single()));
        }
    }

    private static double Share(Model model, string state) =>
        Simulation.Run(model, new() { Engine = Engine.Exact, Samples = 0, Horizon = 2, Times = [2] })
            .StateProbabilities.Single(row => row.Strategy == "new" && row.State == state).Mean;

    private static Model WithFits(string fits, string first = "a.json") => ModelFile.Parse(
        $$$"""
        states: [well, ill, dead]
        patients: {rows: [{age: 60}]}
        clock: reset
        horizon: 3
        transitions:
          - {name: onset, from: well, to: ill, fit: {{{first}}}, covariates: {age: 80}}
          - {name: death, from: ill, to: dead, dist: exponential, rate: 1}
        strategies: {only: {sex: 'Male'}}
        scenarios: {s: {fits: {{{fits}}} }}
        """,
        new ModelInputs().With("a.json", File.ReadAllText(Repository.At("data", "oncology", "progression.json")))
            .With("b.json", File.ReadAllText(Repository.At("data", "oncology", "post-progression.json"))));

    [GeneratedRegex(" +")]
    private static partial Regex Spaces();

    [GeneratedRegex("utility:\n.*\n")]
    private static partial Regex Utility();

    private Ran Fit(string data, string flags) => Ctstm.Run(
    [
        "fit", temp.Write("d.csv", data), "--unit", "months", "--dist", "exponential,weibull", "--no-report", "--out", temp.At("out"),
        .. flags.Split(' '),
    ]).Succeeded();
}
