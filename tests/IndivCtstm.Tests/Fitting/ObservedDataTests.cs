using System.Globalization;
using System.Text.Json.Nodes;
using IndivCtstm.Fitting;

namespace IndivCtstm.Tests.Fitting;

/// <summary>What the data show with no family: Kaplan-Meier, Turnbull, log-rank, Cox and Aalen-Johansen.</summary>
public sealed class ObservedDataTests
{
    private static readonly string[] Quick = ["exponential"];

    [Theory, InlineData("trial", null), InlineData("truncated", "entry")]
    public void Kaplan_Meier_curves_are_survfits(string name, string? entry) => AssertCurves(
        References.Set(name).Items("kaplan_meier"),
        SurvivalFits.Fit(References.Data(name), new() { Unit = TimeUnit.Months, Families = Quick, By = "arm", Entry = entry }),
        0);

    [Fact]
    public void The_log_rank_test_and_the_Cox_model_are_survivals()
    {
        JsonNode set = References.Set("trial"), cox = set["cox"]!["efron"]!;
        ResultTable<ArmComparison> found = SurvivalFits.Fit(
            References.Data("trial"), new() { Unit = TimeUnit.Months, Families = Quick, Covariates = "arm + age + stage" }).Comparisons;
        ArmComparison[] adjusted = [.. found.Where(row => row is { Test: ArmTest.Cox, IsAdjusted: true })];
        Assert.Equal((double)set["logrank_chisq"]!, found.Single(row => row.Test == ArmTest.LogRank).ChiSquare, 1e-9);
        Assert.Equal(cox.Items("names").Select(one => (string)one!), adjusted.Select(row => row.Term));
        Assert.Equal(cox.Numbers("coefficients"), adjusted.Select(row => Math.Log(row.HazardRatio!.Value)), Near(1e-7));
        Assert.Equal(cox.Numbers("se"), adjusted.Select(row => row.Se!.Value), Near(1e-7));
    }

    [Theory]
    [InlineData("trial", "arm + age + stage", "stage", null, null)]
    [InlineData("truncated", "arm", "arm", "entry", null)]
    [InlineData("weighted", "arm + age", "arm", null, "weight")]
    public void Ties_late_entry_and_weights_give_survivals_tests(string name, string covariates, string arm, string? entry, string? weights)
    {
        Table data = References.Data(name);
        ResultTable<ArmComparison> found = SurvivalFits.Fit(data.With("month", data.Numbers("time").Select(Math.Ceiling)), new()
        {
            Unit = TimeUnit.Months,
            Families = Quick,
            Time = "month",
            Covariates = covariates,
            Arm = arm,
            Entry = entry,
            Weights = weights,
        }).Comparisons;
        string[][] expected = [.. File.ReadLines(References.At("cox.csv")).Select(line => line.Split(',')).Where(row => row[0] == name)];
        Assert.NotEmpty(expected);
        Assert.All(expected, row =>
        {
            ArmComparison one = found.Last(test => test.TestName.EndsWith(row[1], StringComparison.Ordinal) && test.Term == row[2]);
            Assert.Equal(
                double.Parse(row[3], CultureInfo.InvariantCulture), one.HazardRatio is { } ratio ? Math.Log(ratio) : one.ChiSquare, 1e-6);
            Assert.Equal(row[4] == "NA" ? 0 : double.Parse(row[4], CultureInfo.InvariantCulture), one.Se ?? 0, 1e-7);
        });
    }

    [Theory, InlineData("illness_death_long"), InlineData("illness_death_untidy_long")]
    public void Both_layouts_of_multi_state_data_give_mstates_shares_and_flexsurvs_fits(string name)
    {
        JsonNode set = References.Set(name);
        foreach (var (isLong, isForward) in new[] { (false, false), (false, true), (true, false), (true, true) })
        {
            SurvivalFits fits = SurvivalFits.Fit(References.Data(isLong ? name : set.Text("wide_file")![..^4]), new()
            {
                Unit = TimeUnit.Months,
                Families = ["weibull"],
                Covariates = "arm + age",
                Transitions = isLong,
                ProgressionFree = isLong ? null : ("pfs_time", "pfs_status"),
                Overall = isLong ? null : ("os_time", "os_status"),
                ClockForward = isForward,
            });
            string[] ids = ["weibull.trans1", "weibull.trans2", isForward ? "weibull.trans3.forward" : "weibull.trans3.reset"];
            Assert.Equal(
                ids.Select(id => (double)set.Items("models").Single(model => model.Text("id") == id)["loglik"]!),
                fits.Fits.Where(fit => fit.From is not null).Select(fit => fit.LogLikelihood!.Value),
                Near(1e-6));
            foreach (JsonNode group in set.Items("aalen_johansen"))
            {
                Assert.Equal(
                    group.Items("probabilities").SelectMany(shares => shares.AsArray().Select(share => (double)share!)),
                    group.Numbers("times").SelectMany(time =>
                        fits.StateShares.Where(row => row.Group == group.Text("group") && row.Time <= time).TakeLast(3)
                            .Select(row => row.Probability)),
                    Near(1e-12));
            }

            if (!isLong)
            {
                AssertCurves(set.Items("kaplan_meier_pfs"), fits, 3);
                AssertCurves(set.Items("kaplan_meier_os"), fits, 4);
                Assert.EndsWith($": {set["events_by_transition"]![1]} patients.", fits.Notes[0]);
                Assert.EndsWith($": {set["awkward_rows"]!["pfs_censored_before_os"]} patients.", fits.Notes[1]);
                Assert.EndsWith($": {set["awkward_rows"]!["progressed_at_last_contact"]} patients.", fits.Notes[2]);
            }
        }
    }

    [Fact]
    public void Turnbulls_curve_is_the_one_of_most_likelihood_and_is_Kaplan_Meiers_for_exact_times()
    {
        // With p in (0, 1] and 1 - p in (2, 3], the likelihood is p (1 - p)^2 times 1, which is highest at a third.
        (double, double)[] ends = [(0, 1), (2, 3), (1.5, 4), (0, 3)];
        (double Time, double Survival)[] curve =
            [.. Turnbull.Curve([.. ends.Select(one => new Observation(0, 0, one.Item1, one.Item2, 1))])];
        Assert.Equal([1, 2.0 / 3, 3, 0], curve.SelectMany(point => new[] { point.Time, point.Survival }), Near(1e-6));

        Observation[] late =
            SurvivalFits.Fit(References.Data("truncated"), new() { Unit = TimeUnit.Months, Families = Quick, Entry = "entry" })
            .Endpoints[0].Rows;
        var kaplanMeier = new ObservedCurve(late);
        Assert.All(Turnbull.Curve(late), point => Assert.Equal(kaplanMeier.Survival(point.Time), point.Survival, 1e-5));
    }

    private static Func<double, double, bool> Near(double tolerance) => (a, b) => Math.Abs(a - b) <= tolerance;

    private static void AssertCurves(JsonNode[] groups, SurvivalFits fits, int endpoint)
    {
        Assert.NotEmpty(groups);
        foreach (JsonNode group in groups)
        {
            var curve =
                new ObservedCurve(fits.Endpoints[endpoint].Arms(fits.Covariates.Arm).Single(arm => arm.Name == group.Text("group")).Rows);
            KaplanMeierPoint[] points = Array.ConvertAll(group.Numbers("times"), time => curve.At(time)!);
            Assert.Equal(group.Numbers("survival"), points.Select(point => point.Survival), Near(1e-12));
            Assert.Equal(group.Numbers("se"), points.Select(point => point.Se!.Value), Near(1e-12));
            Assert.Equal(group.Numbers("lower"), points.Select(point => point.Lower!.Value), Near(1e-12));
            Assert.Equal(group.Numbers("upper"), points.Select(point => point.Upper!.Value), Near(1e-12));
            Assert.Equal((double)group["median"]!, curve.Median!.Value, 1e-9);
            Assert.Equal((double)group["rmst"]!, curve.RestrictedMean((double)group["rmst_time"]!), 1e-9);

            // survfit's summary gives the number at risk at the next time at which someone leaves.
            Assert.Equal(group.Numbers("at_risk"), group.Numbers("times")
                .Select(time => curve.Points.First(point => point.Time >= time).AtRisk!.Value));
        }
    }
}
