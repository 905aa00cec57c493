using MathNet.Numerics.Statistics;

namespace IndivCtstm.Tests.Analysis;

public class SensitivityTests
{
    private const double Z = 1.959963984540054;

    [Fact]
    public void One_way_uses_ranges_and_else_intervals_widest_first()
    {
        ModelBuilder model = Psa.OneYear(model => (
            model.Parameter("x", Prior.Normal(10, 1)) + model.Parameter("fixed", Prior.Normal(1, 0)),
            model.Parameter("y", Prior.Normal(2, 1)) + model.Parameter("price", 3) + model.Parameter("constant", 1)));
        model.Range("price", 0, 9);
        model.Range("y", 1.5, 3);
        model.Samples = 50;
        Assert.Equal(
            [("price", 3, 0, 9, 8, -1), ("x", 10, Round(10 - Z), Round(10 + Z), Round(5 - Z), Round(5 + Z)), ("y", 2, 1.5, 3, 5.5, 4)],
            Sensitivity.OneWay(model.Build()).Select(row =>
                (row.Parameter, row.Base, Round(row.Low), Round(row.High), Round(row.AtLow.NetMonetaryBenefit.Mean),
                    Round(row.AtHigh.NetMonetaryBenefit.Mean))));
    }

    [Fact]
    public void One_way_keeps_changes_already_made()
    {
        Model model = Psa.OneYear(model => (model.Parameter("x", Prior.Normal(10, 1)), model.Parameter("y", Prior.Normal(2, 1)))).Build();
        OneWayResult row = Assert.Single(Sensitivity.OneWay(model.With("x", 2 * Expr.Named("x")).With("y", 0)));
        Assert.Equal((20, Round(20 - (2 * Z)), Round(20 - (2 * Z))), (row.Base, Round(row.Low), Round(row.AtLow.NetMonetaryBenefit.Mean)));
    }

    [Fact]
    public void The_shares_of_a_dirichlet_still_add_up_to_one()
    {
        ModelBuilder model = Psa.OneYear(model =>
        {
            Expr p = model.Parameter("p", Prior.Dirichlet(("a", 20), ("b", 60), ("c", 20)));
            return (p["a"] + p["b"] + p["c"], p["b"]);
        });
        model.Range("p.a", 0, 0.6);
        var rows = Sensitivity.OneWay(model.Build());
        Assert.All(rows, row => Assert.Equal((1, 1), (Round(row.AtLow.IncrementalQalys.Mean), Round(row.AtHigh.IncrementalQalys.Mean))));
        Assert.Equal(0.4 * 0.75, rows.Single(row => row.Parameter == "p.a").AtHigh.IncrementalCosts.Mean, 1e-12);
    }

    [Fact]
    public void Variants_share_their_random_numbers()
    {
        // With shared draws each life is the same one stretched by 1 / hr, so the increment is exactly proportional to 1 / hr - 1.
        ModelBuilder model = Psa.Survivors(50);
        model.Range("hr", 0.5, 0.8001);
        model.Range("price[new]", 1999, 2001);
        model.Scenario("cheaper").Set("price[new]", 1999);
        var options = new SensitivityOptions { Run = new() { Sampling = Sampling.Random } };
        var rows = Sensitivity.OneWay(model.Build(), options);
        Assert.Equal(4, rows[0].AtLow.IncrementalQalys.Mean / rows[0].AtBase.IncrementalQalys.Mean, 1e-8);
        Assert.Equal(2, rows[1].Swing, 1e-8);
        Assert.Equal(rows[0].AtBase.NetMonetaryBenefit.Mean + 1,
            Sensitivity.Scenarios(model.Build(), options)[^1].Comparison!.NetMonetaryBenefit.Mean, 1e-8);
    }

    [Fact]
    public void A_tornado_that_noise_could_shape_is_warned_of()
    {
        // The swing is 1,000, and the standard error 2,500 / sqrt(patients).
        ModelBuilder model = Psa.Survivors(1);
        model.Range("price[new]", 1500, 2500);
        string? With(int patients) =>
            OneWayResult.NoiseWarning(
                Sensitivity.OneWay(model.Build(), new() { Run = new() { Patients = patients, Sampling = Sampling.Random } }));
        Assert.Contains("simulate more patients", With(100));
        Assert.Null(With(40_000));
    }

    [Fact]
    public void A_range_that_breaks_the_model_is_named()
    {
        ModelBuilder model = Psa.Survivors(1);
        Assert.Contains("no parameter has a distribution", Assert.Throws<ModelException>(() => Sensitivity.OneWay(model.Build())).Message);
        Assert.Contains("no scenarios", Assert.Throws<ModelException>(() => Sensitivity.Scenarios(model.Build())).Message);
        model.Range("hr", -1, 1);
        Assert.Contains("with hr at its low, -1", Assert.Throws<ModelException>(() => Sensitivity.OneWay(model.Build())).Message);
    }

    [Fact]
    public void A_scenario_changes_the_horizon_even_over_an_option()
    {
        ModelBuilder model = Psa.OneYear(model => (model.Parameter("x", 4), 1.5));
        model.Scenario("short").Horizon(0.25);
        model.Scenario("double").Set("x", 2 * Expr.Named("x"));
        var rows = Sensitivity.Scenarios(model.Build(), new() { Run = new() { Horizon = 0.5 } }).Where(row => row.Strategy == "new");
        Assert.Equal([("base case", 2, true), ("short", 1, false), ("double", 4, true)],
            rows.Select(row => (row.Scenario, row.Qalys.Mean, row.IsOptimal)));
    }

    [Theory]
    [InlineData("price[new]", 2500, CostEffectiveWhen.Below)] // 1000 (12.5 - 10)
    [InlineData("hr", 10.0 / 12, CostEffectiveWhen.Below)] // 1000 (10 / hr - 10) = 2000
    [InlineData("treated[new]", 0.8170594925, CostEffectiveWhen.Above)] // 0.8^t = 10 / 12
    public void The_break_even_value_is_that_of_the_formula(string parameter, double expected, CostEffectiveWhen when)
    {
        BreakEven row = Assert.Single(Sensitivity.Threshold(Psa.Survivors(4000).Build(), new(parameter)));
        Assert.Equal(("new", "old", when), (row.Strategy, row.Comparator, row.CostEffective));
        Assert.InRange(row.McSe!.Value, 0, 0.002 * expected);
        Assert.Equal(expected, row.Value!.Value, 4.5 * row.McSe.Value);
    }

    [Fact]
    public void The_break_even_values_standard_error_is_its_spread_between_seeds()
    {
        Model model = Psa.Survivors(100).Build();
        BreakEven[] rows = [.. Enumerable.Range(0, 60).Select(seed =>
            Sensitivity.Threshold(model, new("price[new]"),
                new() { Run = new() { Seed = seed, Sampling = Sampling.Random, Threads = 1 } })[0])];

        // One life's increment is a quarter of an exponential with mean 10, so the standard error is 1000 * 2.5 / sqrt(100).
        Assert.Equal(250, rows.Average(row => row.McSe!.Value), 25.0);
        Assert.Equal(250, rows.Select(row => row.Value!.Value).StandardDeviation(), 90.0);
    }

    [Fact]
    public void A_range_yields_every_change_of_decision_or_says_that_there_is_none()
    {
        Model model = Psa.OneYear(model => (model.Parameter("x", 0).Pow(2), 2)).Build();
        Assert.Equal(
            [(Round(-Math.Sqrt(2)), CostEffectiveWhen.Below), (Round(Math.Sqrt(2)), CostEffectiveWhen.Above)],
            Sensitivity.Threshold(model, new("x") { From = -3, To = 3 }).Select(row => (Round(row.Value!.Value), row.CostEffective)));
        BreakEven none = Assert.Single(Sensitivity.Threshold(model, new("x") { From = -1, To = 1 }));
        Assert.Equal((null, CostEffectiveWhen.Never), (none.Value, none.CostEffective));
    }

    [Fact]
    public void A_stretch_of_ties_is_searched_to_its_end()
    {
        Model model = Psa.OneYear(model => (0, Expr.Max(model.Parameter("x", 1) - 1.1, 0))).Build();
        Assert.Equal(1.1, Sensitivity.Threshold(model, new("x"))[0].Value!.Value, 1e-6);
    }

    [Fact]
    public void A_search_stops_at_the_edge_of_what_the_model_allows()
    {
        ModelBuilder model = Psa.OneYear(model => (model.Parameter("p", 0.5), model.Parameter("cost", 0.99)));
        model.Parameter("q", Prior.BetaFromMean(Expr.Named("p"), 0));
        Assert.Equal(0.99, Sensitivity.Threshold(model.Build(), new("p"))[0].Value!.Value, 1e-9);
        BreakEven none = Sensitivity.Threshold(model.Build().With("cost", 2), new("p"))[0];
        Assert.Equal((CostEffectiveWhen.Never, 0, 1), (none.CostEffective, none.From, none.To));
    }

    [Fact]
    public void A_price_must_beat_every_rival_in_each_group_unless_a_comparator_is_named()
    {
        var model = new ModelBuilder("Three") { Horizon = 1, Threshold = 10 };
        model.Patients(Table.FromRows(new { group = "a", gain = 1 }, new { group = "b", gain = 3 }));
        model.Utility.PerYear(model.State("alive"),
            Expr.Named("gain") * model.StrategyVariable("effect", ("none", 0), ("generic", 1), ("new", 2)));
        model.Dead();
        model.Cost("drug").AtStart(model.StrategyVariable("price", ("none", 0), ("generic", 15), ("new", 100)));
        IEnumerable<(string, string, double)> Found(string? comparator) => Sensitivity
            .Threshold(model.Build(), new("price[new]"), new() { Analysis = new() { Comparator = comparator } })
            .Select(row => (row.Group, row.Comparator, Round(row.Value!.Value)));
        Assert.Equal([("a", "none", 20), ("b", "generic", 45), ("all", "generic", 35)], Found(null));
        Assert.Equal([("a", "none", 20), ("b", "none", 60), ("all", "none", 40)], Found("none"));
    }

    [Theory]
    [InlineData("hrr", null, null, "did you mean \"hr\"?")]
    [InlineData("price", null, null, "price[new]")]
    [InlineData("hr", 1.0, null, "give both or neither")]
    [InlineData("hr", 2.0, 1.0, "it must rise")]
    [InlineData("hr", -1.0, 1.0, "with hr at -1")]
    public void A_faulty_search_is_refused(string parameter, double? from, double? to, string message) => Assert.Contains(
        message, Assert.Throws<ModelException>(() =>
            Sensitivity.Threshold(Psa.Survivors(1).Build(), new(parameter) { From = from, To = to })).Message);

    private static double Round(double value) => Math.Round(value, 7);
}
