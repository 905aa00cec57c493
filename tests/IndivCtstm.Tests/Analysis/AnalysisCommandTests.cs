using System.Globalization;

namespace IndivCtstm.Tests.Analysis;

public sealed class AnalysisCommandTests : IDisposable
{
    // The drug adds "gain" QALYs for its price, with no noise.
    private const string Model = """
        format: 1
        states: [alive, dead]
        strategies: {usual: {treated: 0, price: 0}, "=1+1": {treated: 1, price: 500}}
        parameters: {gain: {dist: uniform, min: 0, max: 2}}
        transitions: [{from: alive, to: dead, dist: fixed, after: 1}]
        utility: {states: {alive: gain * treated}}
        costs: {drug: {at_start: price}}
        horizon: 2
        threshold: 1000
        scenarios: {short: {horizon: 0.25}}
        """;

    private readonly TempFolder folder = new();

    private string File => folder.Write("model.yaml", Model);

    private string Out => folder.At("out");

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Oneway_saves_its_table_and_a_report_with_the_tornado()
    {
        Ran ran = Ctstm
            .Run("oneway", File, "--with-scenarios", "--samples", "50", "--threshold", "2000", "--xlsx", "--out", Out)
            .Succeeded();
        Assert.Contains("of =1+1 against usual at 2,000 per QALY: 1,500", ran.Output);
        Assert.Contains("at low: not cost-effective", ran.Output);
        Assert.Equal((2000 * 0.05) - 500, Number("oneway.csv", "all,'=1+1", "net_benefit_low"), 1e-9);
        Assert.Equal(["oneway.csv", "report.html", "results.xlsx", "run.json", "scenarios.csv"],
            Ctstm.Contents(Out).Select(line => line.Split(' ')[0]));
        Assert.All(["data-chart=\"tornado\"", "data-chart=\"evpi\"", "<td>short</td>"],
            part => Assert.Contains(part, System.IO.File.ReadAllText(Path.Combine(Out, "report.html"))));
    }

    [Fact]
    public void Scenarios_are_compared_on_top_of_set_values()
    {
        Ctstm.Run("scenarios", File, "--set", "gain=1.6", "--no-report", "--out", Out).Succeeded();
        Assert.Equal(500 / 0.4, Number("scenarios.csv", "short,all,'=1+1", "icer"), 1e-9);
        Assert.Equal("1", Ctstm.Cell(Out, "scenarios.csv", "base case,all,'=1+1", "optimal"));
        Assert.Equal(["run.json", "scenarios.csv"], Ctstm.Contents(Out).Select(line => line.Split(' ')[0]));
    }

    [Fact]
    public void Threshold_finds_the_price()
    {
        Assert.Contains("when price[=1+1] is below 1,000.", Ctstm.Run("threshold", File, "price[=1+1]", "--out", Out).Succeeded().Output);
        Assert.Equal(1000, Number("threshold.csv", "all,'=1+1", "value"), 1e-6);
        Assert.Contains("when gain is above 0.5.", Ctstm.Run("threshold", File, "gain", "--from", "-1", "--to", "3/2").Succeeded().Output);
    }

    [Fact]
    public void A_runs_psa_analysed_as_a_table_gives_the_same_files()
    {
        string run = folder.At("run");
        Ctstm.Run("run", File, "--samples", "100", "--no-report", "--out", run).Succeeded();
        Ran ran = Ctstm.Run(
            "analyse", Path.Combine(run, "psa_qalys.csv"), "--costs", Path.Combine(run, "psa_costs.csv"), "--parameters",
                Path.Combine(run, "parameters.csv"),
            "--threshold", "1000", "--currency", "£", "--out", Out).Succeeded();
        Assert.Contains("At £1,000 per QALY, “=1+1” is the cost-effective strategy", ran.Output);
        Assert.Equal(6, Ctstm.Contents(Out, "*.csv").Length);
        Assert.Subset(Ctstm.Contents(run, "*.csv").ToHashSet(), Ctstm.Contents(Out, "*.csv").ToHashSet());
    }

    [Fact]
    public void Faults_exit_with_2_and_leave_no_folder()
    {
        string table = folder.Write("psa.csv", "qalys_a,costs_a,x\n1,1,1\n2,2,2\n");
        Ctstm.Run("oneway", File, "--comparator", "usal", "--out", Out).Refused("did you mean \"usual\"?");
        Ctstm.Run("oneway", File, "--set", "gain=1", "--out", Out).Refused("no parameter has a distribution");
        Ctstm.Run("oneway", File, "--xlsx").Refused("--xlsx", "--out");
        Ctstm.Run("threshold", File, "gian", "--out", Out).Refused("did you mean \"gain\"?");
        Ctstm.Run("analyse", folder.At("missing.csv"), "--out", Out).Refused("missing.csv");
        Ctstm.Run("analyse", folder.Path).Refused("reanalyse");
        Ctstm.Run("analyse", table, "--parameter-group", "g=y", "--out", Out).Refused("unknown sampled parameter \"y\"");
        Ctstm.Run("analyse", table, "--parameter-group", "x").Refused("NAME=A,B");
        Assert.False(Directory.Exists(Out));
    }

    private double Number(string file, string row, string column) =>
        double.Parse(Ctstm.Cell(Out, file, row, column), CultureInfo.InvariantCulture);
}
