using System.Text.Json.Nodes;
using IndivCtstm.Fitting;

namespace IndivCtstm.Tests.Fitting;

public sealed class RebuildTests : IDisposable
{
    private static readonly JsonNode Truth = JsonNode.Parse(File.ReadAllText(References.At("truth.json")))!;
    private static readonly Table AtRisk = References.Data("at_risk");
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory, InlineData("curve_clicked"), InlineData("curve_traced")]
    public void Rebuilt_patients_have_the_trials_curves_numbers_at_risk_and_hazard_ratio(string curve)
    {
        var trial = RebuiltTrial.From(References.Data(curve), AtRisk);
        Assert.Empty(trial.Warnings);
        AssertLikeTheTrial(trial, 6);
    }

    [Fact]
    public void Percentages_in_any_order_with_slips_and_reported_events_come_out_right()
    {
        Table curve = References.Data("curve_clicked");
        int[] order = [.. Enumerable.Range(0, curve.RowCount)];
        new Random(1).Shuffle(order);
        string?[] arms = curve.Texts("arm");
        double Slipped(int row) => row switch { 40 => 0.09, 130 => 0.85, 400 => 6.2, _ => curve.Numbers("survival")[row] };
        var trial = RebuiltTrial.From(
            Table.FromRows(order.Select(row => new { arm = arms[row], time = curve.Numbers("time")[row], survival = 100 * Slipped(row) })),
            AtRisk,
            new Dictionary<string, int> { ["control"] = 224, ["New"] = 204 });
        Assert.Equal(3, trial.Warnings.Count);
        Assert.All(trial.Warnings, warning => Assert.Contains("is left out as a slip", warning));
        AssertLikeTheTrial(trial, 0);
    }

    [Fact]
    public void With_only_the_size_of_the_arm_the_events_decide_the_censoring()
    {
        // Four patients: an event at 1, one censored, and an event at 3 among the two who are left.
        Table curve = new Table().With("time", [0, 1, 3, 4.0])
            .With("survival", [1, 0.75, 0.375, 0.375]), size = Table.FromRows(new { time = 0, at_risk = 4 });
        Table patients = RebuiltTrial.From(curve, size, new Dictionary<string, int> { ["all"] = 2 }).Patients;
        Assert.Equal([1, 0, 1, 0], patients.Numbers("status"));
        Assert.Contains("nobody is taken to be censored", RebuiltTrial.From(curve, size).Warnings[0]);
    }

    [Theory]
    [InlineData("control,6,240", "control,6,340", "r.csv:3: there are 340 at risk at time 6, after 300")]
    [InlineData("control,6,240", "control,6,240.5", "r.csv:3: \"at_risk\" is 240.5")]
    [InlineData("control,0,300\n", "", "r.csv:2: this arm's first number at risk is 240 at time 6")]
    [InlineData("new,", "old,", "no curve has the arm \"old\"")]
    [InlineData("new,42,21\nnew,48,0", "new,420,21", "they must be in one unit of time")]
    public void Numbers_at_risk_that_cannot_be_the_curves_are_refused(string before, string after, string words) =>
        Rebuild(File.ReadAllText(References.At("at_risk.csv")).Replace(before, after, StringComparison.Ordinal)).Refused(words);

    [Fact]
    public void A_rising_curve_is_refused() =>
        Assert.Contains("cumulative incidence", Assert.Throws<ModelException>(() => RebuiltTrial.From(
        Table.FromRows(Enumerable.Range(0, 30).Select(time => new { time, survival = time / 50.0 })),
        Table.FromRows(new { time = 0, at_risk = 50 }))).Message);

    [Fact]
    public void Another_file_is_replaced_only_when_asked()
    {
        string counts = File.ReadAllText(References.At("at_risk.csv")), file = folder.Write("patients.csv", "mine");
        Rebuild(counts).Refused("is there already");
        Assert.Equal("mine", File.ReadAllText(file));
        Rebuild(counts, "--overwrite").Succeeded();
        Assert.Equal(("arm,time,status", 601), (File.ReadLines(file).First(), File.ReadLines(file).Count()));
        Rebuild(counts).Succeeded();
    }

    private static void AssertLikeTheTrial(RebuiltTrial trial, int eventsOut)
    {
        SurvivalFits fits =
            SurvivalFits.Fit(trial.Patients, new() { Unit = TimeUnit.Months, Families = ["exponential"], Covariates = "arm" });
        Assert.Equal((double)Truth["hazard_ratio"]!, fits.Comparisons.Single(row => row.Test == ArmTest.Cox).HazardRatio!.Value, 0.01);
        foreach (var (arm, rows) in fits.Endpoints[0].Arms(fits.Covariates.Arm))
        {
            var curve = new ObservedCurve(rows);
            int[] table = [.. Enumerable.Range(0, AtRisk.RowCount).Where(row => AtRisk.Texts("arm")[row] == arm)];
            Assert.Equal(
                table.Select(row => AtRisk.Numbers("at_risk")[row]), table.Select(row => curve.AtRisk(AtRisk.Numbers("time")[row])));
            Assert.Equal(Truth[arm]!.Numbers("survival"), Truth.Numbers("times").Select(curve.Survival), (a, b) => Math.Abs(a - b) < 0.01);
            Assert.Equal((double)Truth[arm]!["events"]!, trial.Arms.Single(one => one.Name == arm).Events, (double)eventsOut);
        }
    }

    private Ran Rebuild(string atRisk, params string[] flags) => Ctstm.Run(
        ["rebuild", References.At("curve_clicked.csv"), "--at-risk", folder.Write("r.csv", atRisk), "--out",
            folder.At("patients.csv"), .. flags]);
}
