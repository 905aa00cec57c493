using IndivCtstm.Examples;
using IndivCtstm.Files;

namespace IndivCtstm.Tests.Analysis;

/// <summary>The C# in docs/analysis.md and docs/report.md.</summary>
public class DocumentedTests
{
    private readonly Model model = Hip.Builder().Build();

    [Theory]
    [InlineData("analysis.md", 3)]
    [InlineData("report.md", 1)]
    public void Every_example_in_the_page_is_one_of_these(string page, int count)
    {
        static string Flat(string text) => string.Join('\n', text.Trim().Split('\n').Select(line => line.Trim()));
        string source = Flat(File.ReadAllText(Repository.At("tests", "IndivCtstm.Tests", "Analysis", "DocumentedTests.cs")));
        string[] examples =
        [
            .. File.ReadAllText(Repository.At("docs", page)).Split("```csharp").Skip(1).Select(rest => Flat(rest.Split("```")[0])),
        ];
        Assert.Equal(count, examples.Length);
        Assert.All(examples, example => Assert.Contains(example, source));
    }

    [Fact]
    public void A_run_is_analysed()
    {
        Results results = Simulation.Run(model);
        Console.WriteLine(results.Icer());

        DecisionAnalysis analysis = results.Analyse(new() { Comparator = "standard", Threshold = 2_000 });
        Console.WriteLine(analysis);
        Comparison comparison = analysis.Icer.Single(row => row.Group == "all");
        ParameterValue worthMost = analysis.Evppi.Where(row => !row.IsJoint).MaxBy(row => row.Evppi)!;

        Assert.Equal(0.048, comparison.IncrementalQalys.Mean, 0.005);
        Assert.Equal("failure.np1", worthMost.Parameter);
    }

    [Fact]
    public void A_model_is_varied()
    {
        var bars = Sensitivity.OneWay(model);
        BreakEven price = Sensitivity.Threshold(model, new("price[new]"), new() { Run = new() { Samples = 0 } }).Single();
        Console.WriteLine(price);

        // The price is paid once at the start, so it can rise by the net benefit.
        Assert.Equal(579 + bars[0].AtBase.NetMonetaryBenefit.Mean, price.Value!.Value, 1e-3);
    }

    [Fact]
    public void A_table_is_analysed()
    {
        Table psa = new Table()
            .With("qalys_usual care", [5.0, 5.2, 4.9]).With("costs_usual care", [900, 1100, 1000])
            .With("qalys_drug", [5.4, 5.5, 5.4]).With("costs_drug", [8800, 9100, 9100]);
        DecisionAnalysis outside = DecisionAnalysis.FromTable(psa, new() { Threshold = 25_000 });

        Assert.Equal(8000 / 0.4, outside.Icer[0].Icer!.Value, 1e-6);
    }

    [Fact]
    public void A_report_and_a_workbook_are_written()
    {
        using var temporary = new TempFolder();
        string folder = temporary.Path;

        DecisionAnalysis analysis = Simulation.Run(model).Analyse(new() { Threshold = 20_000 });
        var options = new ReportOptions { OneWay = Sensitivity.OneWay(model, new() { Analysis = new() { Threshold = 20_000 } }) };
        using (FileStream page = File.Create(Path.Combine(folder, "report.html")))
        {
            Report.Write(analysis, page, options);
        }

        using (FileStream book = File.Create(Path.Combine(folder, "results.xlsx")))
        {
            Workbook.Write(analysis, book, options);
        }

        Assert.Contains("<figure data-chart=\"tornado\">", File.ReadAllText(temporary.At("report.html")));
        Assert.Equal(options.OneWay.Count, TableFile.Read(temporary.At("results.xlsx"), "oneway").RowCount);
    }
}
