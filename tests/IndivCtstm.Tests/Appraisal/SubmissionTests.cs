using ClosedXML.Excel;
using IndivCtstm.Files.Reports;
using IndivCtstm.Tests.ModelFiles;

namespace IndivCtstm.Tests.Appraisal;

public sealed class SubmissionTests
{
    // Everyone dies in their 101st year, and utility is 1: from age 80, twenty years and a half.
    private const string Severe = """
        tables:
          life: {band: age, value: q, rows: [[age, q], [0, 0], [100, 1]]}
          norms: {band: age, value: u, rows: [[age, u], [0, 1]]}
        severity: {probabilities: life, utilities: norms}
        costs: {c: {at_start: 34000 * treated}}

        """;

    [Theory]
    [InlineData(80, 8.6, 1), InlineData(80, 8.5, 1.2), InlineData(80, 2.6, 1.2), InlineData(80, 2.5, 1.7)]
    [InlineData(91, 1.43, 1), InlineData(91, 1.425, 1.2), InlineData(91, 0.48, 1.2), InlineData(91, 0.475, 1.7)]
    public void The_weight_changes_at_the_manuals_bounds(int age, double qalys, double weight)
    {
        DecisionAnalysis analysis = Simulation.Run(ModelText.Read(Severe + FormattableString.Invariant(
            $"patients: {{rows: [{{age: {age}}}]}}\nutility: {{at_start: {qalys} + treated}}"))).Analyse();
        Assert.Equal((100.5 - age, weight), (analysis.Severity[0].GeneralQalys, analysis.Severity[0].Weight));
        Assert.Equal(34000 / weight, analysis.SeverityWeighted!.Icer[0].Icer!.Value, 1e-6);
        Assert.Equal(Verdict.NotCostEffective, analysis.Icer[0].Verdict);
        Assert.Equal(weight > 1 ? Verdict.CostEffective : Verdict.NotCostEffective, analysis.SeverityWeighted.Icer[0].Verdict);
    }

    [Fact]
    public void Groups_have_their_own_weights_and_samples_their_own_bands()
    {
        ResultTable<Shortfall> rows = Simulation.Run(ModelText.Read(Severe + """
            patients: {rows: [{group: young, age: 80, weight: 1}, {group: old, age: 90, weight: 3}]}
            parameters: {psa: {draws: [[q], [2], [5], [6], [9]]}}
            utility: {at_start: psa.q}
            samples: 4
            """)).Analyse().Severity;
        Assert.Equal([(20.5, 1.2), (10.5, 1), (13, 1)], rows.Select(row => (row.GeneralQalys, row.Weight)));
        Assert.Equal([0.25, 0.5, 0.25], Shortfall.Weights.Select(weight => rows[0].Probability(weight)!.Value));
        Assert.Throws<ArgumentOutOfRangeException>(() => rows[0].Probability(1.5));
    }

    [Fact]
    public void A_drawn_age_is_averaged_over() => Assert.Equal(
        100.5 - 74.5,
        Simulation.Run(ModelText.Read(Severe + "patients: {count: 10, covariates: {age: {dist: uniform, min: 70, max: 80}}}"))
            .Analyse().Severity[0].GeneralQalys,
        1e-3);

    [Fact]
    public void A_short_horizon_is_said_to_overstate_the_shortfall() => Assert.Contains(
        Simulation.Run(ModelText.Read(Severe + "horizon: 3")).Warnings, line => line.Contains("overstates", StringComparison.Ordinal));

    [Fact]
    public void A_discount_rate_may_be_a_parameter_that_scenarios_and_the_tornado_move()
    {
        Model model = ModelText.Read("""
            parameters: {r: {value: 0.03, low: 0, high: 0.1}}
            discounting: {qalys: r, costs: 2 * r}
            costs: {c: {on_entry: {ill: 100 * treated}}}
            outcomes: {n: {discount_rate: r, on_entry: {ill: 1}}}
            scenarios: {own: {discounting: {qalys: 0.5}}, number: {discounting: 0.01}}
            """);
        OneWayResult bar = Assert.Single(Sensitivity.OneWay(model));
        Assert.Equal(-100, bar.AtLow.NetMonetaryBenefit.Mean, 1e-12);
        Assert.Equal(-100 * Math.Exp(-0.4), bar.AtHigh.NetMonetaryBenefit.Mean, 1e-12);
        Assert.Equal(Math.Exp(-0.2), Simulation.Run(model.With("r", 0.1)).Outcome("n", "drug").Mean, 1e-12);
        Assert.Equal(new() { Qalys = 0.5, Costs = 0.2 }, model.WithScenario("own").With("r", 0.1).Definition.Discounting);
        Assert.Equal(new() { Qalys = 0.01, Costs = 0.01 }, model.WithScenario("number").With("r", 0.1).Definition.Discounting);
        Assert.Contains("is drawn", ModelText.Faults("parameters: {r: {dist: uniform, min: 0, max: 0.1}}\ndiscounting: r")[0],
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_two_way_analysis_maps_the_best_strategy()
    {
        using var folder = new TempFolder();
        string model = folder.Write("model.yaml", ModelText.With("""
            parameters: {gain: {dist: normal, mean: 0, se: 1}, price: 1}
            utility: {at_start: gain * treated}
            costs: {c: {at_start: price * treated}}
            samples: 5
            """));
        Ran ran = Ctstm.Run("twoway", model, "gain=-1:1:1", "price=-100,40000", "--out", folder.At("out")).Succeeded();
        Assert.Equal("30100", Ctstm.Cell(folder.At("out"), "twoway.csv", "all,drug,1,-100", "net_monetary_benefit"));
        Assert.Matches(@"-100 +usual care +drug +drug\n +40,000 +usual care +usual care +usual care", ran.Output);
        Ctstm.Run("twoway", model, "gain=1", "prize=1").Refused("did you mean \"price\"?");
        Ctstm.Run("twoway", model, "gain=1", "gain=2").Refused("two parameters");
        Ctstm.Run("twoway", model, "gain=1", "price").Refused("NAME=A,B,C");
    }

    [Fact]
    public void A_full_run_in_shards_is_the_same_as_in_one_piece_and_as_the_single_commands()
    {
        using var folder = new TempFolder();
        string[] run = ["run", Repository.At("data", "oncology-partitioned", "model.yaml"), "--samples", "6"];
        string whole = folder.At("whole"), parts = folder.At("parts"), single = folder.At("single");
        Ctstm.Run([.. run, "--full", "--xlsx", "--curves", "--out", whole]).Succeeded();
        Array.ForEach(["1/2", "2/2"], shard => Ctstm.Run([.. run, "--full", "--curves", "--shard", shard, "--out", parts]).Succeeded());
        Ctstm.Run("merge", parts, "--no-report").Succeeded();
        Ctstm.SameCsvFiles(whole, parts);
        Ctstm.Run(["oneway", .. run[1..], "--with-scenarios", "--no-report", "--out", single]).Succeeded();
        Assert.Subset(Ctstm.Contents(whole, "*.csv").ToHashSet(), Ctstm.Contents(single, "*.csv").ToHashSet());

        using var book = new XLWorkbook(Path.Combine(whole, "results.xlsx"));
        Assert.Subset(
            book.Worksheets.Select(sheet => sheet.Name).ToHashSet(),
            new HashSet<string> { "inputs", "base_case", "oneway", "scenarios", "severity", "icer_weighted", "budget", "by_year" });
        string report = File.ReadAllText(Path.Combine(whole, "report.html"));
        Assert.All(["Cox model", "severity weight of 1.2", "data-chart=\"budget\"", "data-chart=\"hazards\"", "data-chart=\"tornado\"",
            ">Base case<"],
            words => Assert.Contains(words, report, StringComparison.Ordinal));
    }

    // With rates of 4 and 2, the share who are ill peaks at a half, at time log(2) / 2. At time 1 it is 0.23.
    [Theory, InlineData("individual"), InlineData("exact")]
    public void The_reports_state_probabilities_keep_a_peak_between_years_and_pass_through_the_runs(string engine)
    {
        Results results = Simulation.Run(ModelText.Read($$"""
            engine: {{engine}}
            patients: {count: 20000}
            transitions: [{from: well, to: ill, dist: exponential, rate: 4}, {from: ill, to: dead, dist: exponential, rate: 2}]
            """));
        var lines = new StateLines(results.Run, 1_000);
        double[] ill = [.. lines.Times.Select((_, time) => lines.At(1, time, row => row.Mean))];
        Assert.Equal(0.5, ill.Max(), 0.01);
        Assert.All(results.StateProbabilities.Where(row => row is { Strategy: "usual care", State: "ill" }), row =>
            Assert.Equal(row.Mean, ill[lines.Times.ToList().IndexOf(row.Time)], 1e-12));
    }
}
