namespace IndivCtstm.Tests.Fitting;

public sealed class AwkwardDataTests
{
    private static readonly string[] Every =
        ["exponential", "weibull", "weibull_ph", "gompertz", "gamma", "lognormal", "loglogistic", "gengamma", "spline"];

    [Theory, InlineData(365.25 / 12, 250_000, 1), InlineData(1e-4, 0, 3e-7)]
    public void A_fit_does_not_depend_on_the_unit_of_time_or_the_scale_of_a_covariate(double perMonth, double origin, double scale)
    {
        Table data = References.Data("trial");
        Table moved = new Table().With("status", data.Numbers("status")).With("arm", data.Texts("arm")).With("stage", data.Texts("stage"))
            .With("time", data.Numbers("time").Select(time => time * perMonth))
            .With("age", data.Numbers("age").Select(age => origin + (age * scale)));
        SurvivalFits fits =
            SurvivalFits.Fit(moved, new() { Unit = TimeUnit.Days, Families = Every, Knots = [3], Covariates = "arm + age + stage" });
        string[] ids = ["exp", "weibull", "weibullPH", "gompertz", "gamma", "lnorm", "llogis", "gengamma", "spline_hazard_3"];
        Assert.All(fits.Fits.Zip(ids), pair =>
        {
            // Each event's density is divided by the change of unit.
            var model = References.Set("trial").Items("models").Single(one => one.Text("id") == pair.Second + ".covariates");
            Assert.Equal((double)model["loglik"]! - (428 * Math.Log(perMonth)), pair.First.LogLikelihood!.Value, 1e-6);
            Curve.AssertClose(model.Numbers("se")[^3] / scale, pair.First.Coefficients[^3].Se, 1e-3);
        });
    }

    [Fact]
    public void With_age_in_days_as_the_clock_the_Gompertz_is_found_and_equal_families_agree()
    {
        const double Shape = 0.1 / 365.25, Rate = 2e-5 / 365.25;
        var random = new Random(3);
        SurvivalFits fits = SurvivalFits.Fit(
            Table.FromRows(
                from _ in Enumerable.Range(0, 600)
                let entry = 365.25 * (50 + (35 * random.NextDouble()))
                let death = Math.Log(Math.Exp(Shape * entry) - (Shape / Rate * Math.Log(random.NextDouble()))) / Shape
                select new { entry, time = Math.Min(death, entry + 3000), status = death < entry + 3000 }),
            new() { Unit = TimeUnit.Days, Entry = "entry", Families = ["gompertz", "weibull", "weibull_ph", "spline"], Knots = [0] });
        Assert.All(fits["gompertz"].Coefficients.Zip([Shape, Math.Log(Rate)]), pair =>
            Assert.Equal(pair.Second, pair.First.Estimate, 4 * pair.First.Se));
        Assert.Equal(fits["weibull"].LogLikelihood!.Value, fits["weibull_ph"].LogLikelihood!.Value, 1e-8);
        Assert.Equal(fits["weibull"].LogLikelihood!.Value, fits["spline_hazard_0"].LogLikelihood!.Value, 1e-8);
        Curve.AssertClose(fits["weibull"].Coefficients[0].Se, fits["weibull_ph"].Coefficients[0].Se, 1e-5);
    }

    [Fact]
    public void Many_rows_are_explored_in_a_sample_and_fitted_in_full()
    {
        // Ten copies of the rows have the same maximum, and ten times the information.
        Table data = References.Data("gengamma_negative");
        IEnumerable<T> Ten<T>(T[] values) => Enumerable.Repeat(values, 10).SelectMany(copy => copy);
        var model = References.Set("gengamma_negative").Items("models").Single(one => one.Text("id") == "gengamma.arm");
        FittedCurve fit = SurvivalFits.Fit(
            new Table().With("time", Ten(data.Numbers("time"))).With("status", Ten(data.Numbers("status")))
                .With("arm", Ten(data.Texts("arm"))),
            References.Options(model)).Fits[0];
        Assert.Equal(10 * (double)model["loglik"]!, fit.LogLikelihood!.Value, 1e-5);
        Assert.Equal(
            model.Numbers("se"), fit.Coefficients.Select(one => one.Se * Math.Sqrt(10)), (a, b) => Math.Abs(a - b) < 1e-3 * a);
    }

    [Fact]
    public void Evenly_spread_times_have_no_generalised_gamma_since_the_uniform_is_its_limit() => AssertNotFitted(
        Table.FromRows(Enumerable.Range(1, 16).Select(time => new { time, status = 1 })),
        new() { Unit = TimeUnit.Years, Families = ["gengamma"] },
        "the likelihood keeps rising as \"Q\" rises");

    [Fact]
    public void Data_in_which_everyone_fails_have_no_cured_share() => AssertNotFitted(
        Table.FromRows(Enumerable.Range(1, 16).Select(time => new { time, status = 1 })),
        new() { Unit = TimeUnit.Years, Families = ["weibull"], Cure = CureModel.Mixture },
        "\"theta\" falls");

    [Theory, InlineData("exponential"), InlineData("lognormal"), InlineData("loglogistic")]
    public void A_level_with_no_events_is_named_and_has_no_fit(string family) => AssertNotFitted(
        Table.FromRows(
            Enumerable.Range(1, 40).Select(time => new { time, status = time % 10 == 0 ? 0 : 1, site = time % 10 == 0 ? "b" : "a" })),
        new() { Unit = TimeUnit.Years, Families = [family], Covariates = "site" },
        "\"site\" is \"b\" in 4 rows, with no event",
        "keeps rising as \"siteb\"");

    [Fact]
    public void Tied_knots_are_refused_for_that_spline_alone() => AssertNotFitted(
        Table.FromRows(Enumerable.Range(1, 40).Select(k => new { time = k < 35 ? 3 : k, status = 1 })),
        new() { Unit = TimeUnit.Years, Families = ["spline"], Knots = [2] },
        "two of its knots would be equal");

    [Fact]
    public void Curves_come_back_from_a_models_own_trajectories()
    {
        var model = new ModelBuilder("truth") { Clock = Clock.Reset, Horizon = 6, PatientCount = 1_500 };
        State well = model.State("well"), ill = model.State("ill"), dead = model.State("dead");
        Expr treated = model.StrategyVariable("treated", ("control", 0), ("new", 1));
        model.Transition(well, ill, Survival.WeibullPH(1.4, 0.2)).HazardRatio(Expr.Exp(-0.5 * treated));
        model.Transition(well, dead, Survival.WeibullPH(1, 0.05));
        model.Transition(ill, dead, Survival.WeibullPH(0.8, 0.5));
        using var folder = new TempFolder();
        using (FileStream file = File.Create(folder.At("trajectories.csv")))
        {
            Simulation.Run(model.Build(), new() { Sampling = Sampling.Independent, TrajectoryCsv = file });
        }

        Table stays = Files.TableFile.Read(folder.At("trajectories.csv"));
        SurvivalFits fits = SurvivalFits.Fit(
            Table.FromRows(
                from row in Enumerable.Range(0, stays.RowCount)
                from to in stays.Numbers("from")[row] == 1 ? new[] { 2, 3 } : [3]
                select new
                {
                    From = stays.Numbers("from")[row],
                    To = to,
                    Tstart = stays.Numbers("time_start")[row],
                    Tstop = stays.Numbers("time_stop")[row],
                    Status = stays.Numbers("to")[row] == to,
                    Treated = stays.Numbers("strategy_id")[row] - 1,
                }),
            new() { Unit = TimeUnit.Years, Transitions = true, Families = ["weibull_ph"], Covariates = "treated" });
        double[] truth = [Math.Log(1.4), Math.Log(0.2), -0.5, 0, Math.Log(0.05), 0, Math.Log(0.8), Math.Log(0.5), 0];
        Assert.Equal(truth.Length, fits.Coefficients.Count);
        Assert.All(fits.Coefficients.Zip(truth), pair => Assert.Equal(pair.Second, pair.First.Estimate, 4 * pair.First.Se));
        Assert.All(fits.Coefficients, one => Assert.InRange(one.Se, 0, 0.12));
    }

    private static void AssertNotFitted(Table data, FittingOptions options, params string[] words)
    {
        SurvivalFits fits = SurvivalFits.Fit(data, options);
        Assert.False(Assert.Single(fits.Fits).Converged);
        Assert.All(words, word => Assert.Contains(word, string.Join('\n', fits.Warnings)));
        Assert.Throws<ModelException>(() => fits.Fits[0].Predict([1]));
    }
}
