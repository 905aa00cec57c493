using IndivCtstm.Tests.ModelFiles;
using static IndivCtstm.Tests.Appraisal.Quadrature;

namespace IndivCtstm.Tests.Appraisal;

public sealed class PartitionTests
{
    private const string Top = """
        format: 1
        states: [stable, progressed, dead]
        strategies: {usual: {treated: 0}, drug: {treated: 1}}
        patients: {rows: [{age: 60}]}
        tables: {life: {band: age, value: rate, rows: [[age, rate], [0, 0.05], [63.5, 0.3]]}}
        discounting: 0.035
        horizon: 10

        """;

    private const string Stable = "{through: stable, dist: exponential, rate: 0.5}",
        Alive = "{through: progressed, dist: exponential, rate: 0.2}";
    private const string Plain = $"partition: {{curves: [{Stable}, {Alive}]}}\n";

    // The curves cross where 0.5 t = 0.16 t^2.
    [Theory, InlineData("lower earlier"), InlineData("raise later")]
    public void Crossing_curves_follow_their_rule_and_the_run_says_where(string rule)
    {
        Results results = Run($$$"""
            partition: {crossing: {{{rule}}}, curves: [{{{Stable}}}, {through: progressed, dist: weibull_ph, shape: 2, scale: 0.16}]}
            utility: {states: {stable: 0.8, progressed: 0.6}}
            """);
        static double Free(double t) => Math.Exp(-0.5 * t);
        static double All(double t) => Math.Exp(-0.16 * t * t);
        double Utility(double t) => t < 3.125 ? (0.8 * Free(t)) + (0.6 * (All(t) - Free(t))) : 0.8 * (rule[0] == 'l' ? All(t) : Free(t));
        Near(Of(t => Utility(t) * Math.Exp(-0.035 * t), 0, 3.125, 10), results.Qalys("usual").Mean, 1e-6);
        Assert.Contains("cross in strategy \"usual\", from year 3.1", Assert.Single(results.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void The_warning_counts_the_samples_in_which_curves_cross()
    {
        Model model = ModelText.Read(Top + $$$"""
            parameters: {psa: {draws: [[rate], [0.1], [0.6], [0.3], [0.9]]}}
            partition: {curves: [{{{Stable}}}, {through: progressed, dist: exponential, rate: "if(treated, 0.1, psa.rate)"}]}
            samples: 4
            """);
        string warning = Assert.Single(Simulation.Run(model).Warnings, line => line.Contains("cross", StringComparison.Ordinal));
        Assert.Contains("\"usual\" in 50% of the samples (2 of 4)", warning, StringComparison.Ordinal);
        Assert.DoesNotContain("\"drug\"", warning, StringComparison.Ordinal);
    }

    [Theory, InlineData(0.3, 1), InlineData(1, 1e-5), InlineData(25, 3)]
    public void Steep_and_singular_curves_are_resolved(double shape, double scale)
    {
        Results results = Run(FormattableString.Invariant($$$"""
            partition:
              curves:
                - {through: stable, dist: weibull, shape: {{{shape}}}, scale: {{{scale}}}}
                - {through: progressed, dist: exponential, rate: 0}
            outcomes: {years: {states: {stable: 1} } }
            """));
        double expected = scale * MathNet.Numerics.SpecialFunctions.GammaLowerIncomplete(1 / shape, Math.Pow(10 / scale, shape)) / shape;
        Near(expected, results.Outcome("years", "usual").Mean, 1e-6);
        Assert.InRange(results.SolverError!.Value, 0, 1e-4);
    }

    // The hazard is 0.04 t: under its floor until 1.25, above it until 3.5, under it until 7.5, and above it after.
    [Theory, InlineData("exact", 2e-6), InlineData("cohort", 1e-5)]
    public void A_floor_takes_the_larger_hazard(string engine, double tolerance)
    {
        Results results = Run($$$"""
            partition: {curves: [{{{Stable}}}, {through: progressed, dist: weibull_ph, shape: 2, scale: 0.02, floor: {rates: life}}]}
            engine: {{{engine}}}
            cycle: {length: 1/20, count_at: simpson}
            """);
        double[] kinks = [0, 1.25, 3.5, 7.5, 10];
        double Alive(double t) => Math.Exp(-Of(s => Math.Max(0.04 * s, s < 3.5 ? 0.05 : 0.3), [.. kinks.Where(kink => kink < t), t]));
        Near(Of(Alive, kinks), results.Outcome("life_years", "usual", discounted: false).Mean, tolerance);
        Near(1 - Alive(8), Share(results, "usual", "dead", 8), tolerance);
    }

    [Fact]
    public void Four_states_with_added_hazards_schedules_and_a_maximum_age_have_their_closed_form()
    {
        Results results = Simulation.Run(ModelText.Read("""
            format: 1
            states: [a, b, c, dead]
            patients: {rows: [{age: 60}]}
            max_age: 67
            partition:
              curves:
                - {through: a, dist: exponential, rate: 0.5}
                - {through: a, dist: exponential, rate: 0.4}
                - {through: b, dist: exponential, rate: 0.5}
                - {through: c, dist: exponential, rate: 0.1}
            utility:
              states: {b: {clock: forward, times: [0, 2.2], values: [1, 0.5]}}
              multiplier: {clock: age, times: [0, 64], values: [1, 0.9]}
            costs: {death: {on_entry: {dead: 100 + entry_time}}}
            discounting: 0.03
            horizon: 10
            """));
        Near(
            Of(t => (Math.Exp(-0.5 * t) - Math.Exp(-0.9 * t)) * (t < 2.2 ? 1 : 0.5) * (t < 4 ? 1 : 0.9) * Math.Exp(-0.03 * t), 0, 2.2,
                4, 7),
            results.Qalys().Mean,
            1e-7);
        Near(Of(t => (100 + t) * 0.1 * Math.Exp(-0.13 * t), 0, 7) + (107 * Math.Exp(-0.13 * 7)), results.Costs().Mean, 1e-7);
        Assert.Equal(["a", "dead"], results.Reached.Select(row => row.State));
        Assert.Empty(results.Transitions);
        Assert.Empty(results.Warnings);
    }

    [Theory, InlineData("exact"), InlineData("cohort")]
    public void A_curve_within_a_state_is_capped_by_it_and_ends_at_its_stop(string engine)
    {
        Results results = Run($$$$"""
            partition:
              curves: [{{{{Stable}}}}, {{{{Alive}}}}]
              within:
                on drug: {state: stable, strategies: [drug], dist: exponential, rate: 0.1, stop: 2}
                second line: [{state: progressed, dist: exponential, rate: 1}]
            costs: {doses: {payments: [{state: on drug, every: 0.5, value: 10}]}}
            engine: {{{{engine}}}}
            cycle: {length: 1/4, count_at: simpson}
            """);
        Near(Enumerable.Range(0, 4).Sum(k => 10 * Math.Exp(-0.535 * k / 2)), results.Costs("drug").Mean, 1e-12);
        Assert.Equal((0, 0), (results.Costs("usual").Mean, Share(results, "drug", "on drug", 2)));
        Near(Math.Exp(-0.2) - Math.Exp(-0.5), Share(results, "drug", "second line", 1), 1e-12);
        Near(Math.Exp(-3), Share(results, "drug", "second line", 3), 1e-12);
        Near((1 - Math.Exp(-2)) / 0.2, results.Outcome("life_years", "drug", discounted: false).Mean, 1e-6);
    }

    [Theory, InlineData("exact", 1e-6), InlineData("cohort", 2e-5)]
    public void Curves_and_values_may_follow_time(string engine, double tolerance)
    {
        Results results = Run($$$$"""
            partition:
              curves:
                - {{{{Stable}}}}
                - {through: progressed, dist: exponential, rate: 0.02 * time}
                - {through: progressed, dist: exponential, rate: 0.1, when: current_age >= 62.5}
            utility: {states: {progressed: "1 - 0.01 * time + if(time > 4 and time < 4.02, 50, 0)"}}
            costs: {doses: {payments: [{state: stable, every: 1, limit: 3, value: 10 * state_time}]}}
            engine: {{{{engine}}}}
            cycle: {length: 1/100, count_at: trapezoid}
            """);
        static double Ill(double t) => Math.Exp((-0.01 * t * t) - (0.1 * Math.Max(t - 2.5, 0))) - Math.Exp(-0.5 * t);
        Near(
            Of(t => Ill(t) * (1 - (0.01 * t) + (t is > 4 and < 4.02 ? 50 : 0)) * Math.Exp(-0.035 * t), 0, 2.5, 4, 4.02, 10),
            results.Qalys("usual").Mean,
            tolerance);
        Near((10 * Math.Exp(-0.535)) + (20 * Math.Exp(-1.07)), results.Costs("usual").Mean, 1e-12);
    }

    [Fact]
    public void The_builder_says_the_same_as_the_file()
    {
        var builder = new ModelBuilder("twin") { Horizon = 10, Discounting = new() { Qalys = 0.035, Costs = 0.035 } };
        State stable = builder.State("stable"), progressed = builder.State("progressed");
        Expr treated = builder.StrategyVariable("treated", ("usual", 0), ("drug", 1));
        PartitionBuilder curves = builder.Partition(CrossingRule.RaiseLater);
        State onDrug = curves.Within("on drug", stable, stop: 2);
        builder.State("dead");
        curves.Through(stable, Survival.Points([1, 2], [0.6, 0.5]).Towards(Survival.Exponential(0.1), 2, 4))
            .HazardRatio(1 - (0.4 * treated));

        // Asking for the curves again keeps the crossing rule.
        builder.Partition().Through(progressed, Survival.Weibull(1.5, 4));
        curves.Through(onDrug, Survival.Exponential(1));
        builder.Cost("c").PerYear(onDrug, 100).OnExit(stable, 10).BeforeDeath(0.5, 7);
        Results file = Run("""
            partition:
              crossing: raise later
              curves:
                - {through: stable, dist: points, times: [1, 2], survival: [0.6, 0.5], hazard_ratio: 1 - 0.4 * treated,
                   towards: {from: 2, to: 4, dist: exponential, rate: 0.1}}
                - {through: progressed, dist: weibull, shape: 1.5, scale: 4}
              within: {on drug: {state: stable, dist: exponential, rate: 1, stop: 2}}
            costs: {c: {states: {on drug: 100}, on_exit: {stable: 10}, before_death: {within: 0.5, value: 7}}}
            """);
        Assert.Equal(file.Summary.Select(row => row.Mean), Simulation.Run(builder.Build()).Summary.Select(row => row.Mean), (a, b) =>
            Math.Abs(a - b) < 1e-11);
    }

    [Theory]
    [InlineData($"partition: {{curves: [{Stable}]}}", "state \"progressed\" has no curve;")]
    [InlineData($"partition: {{curves: [{Stable}, {{through: progressed, strategies: drug, dist: exponential, rate: 1}}]}}",
        "no curve in strategy \"usual\"")]
    [InlineData($"partition: {{curves: [{Stable}, {Alive}, {{through: dead, dist: exponential, rate: 1}}]}}",
        "overall survival is the curve through \"progressed\"")]
    [InlineData($"partition: {{curves: [{Stable}, {{through: progressed, clock: reset, dist: weibull, shape: 2, scale: 9}}]}}",
        "runs on time in a state")]
    [InlineData($"partition: {{curves: [{Stable}, {Alive}], within: {{x: {{state: dead, stop: 1}}}}}}", "unknown living state \"dead\"")]
    [InlineData($"partition: {{curves: [{Stable}, {Alive}], within: {{stable: {{state: stable, stop: 1}}}}}}", "both a state and a curve")]
    [InlineData(Plain + "engine: individual", "no patients' lives to simulate")]
    [InlineData(Plain + "start: progressed", "everyone starts in the first state")]
    [InlineData(Plain + "transitions: [{from: stable, to: dead, dist: exponential, rate: 1}]", "in place of all transitions")]
    [InlineData(Plain + "events: {scan: {at: 1}}", "events")]
    [InlineData(Plain + "utility: {on_entry: {progressed: 1}}", "on_entry names \"progressed\"")]
    [InlineData(Plain + "utility: {on_exit: {progressed: 1}}", "on_exit names \"progressed\"")]
    [InlineData(Plain + "utility: {on_transition: [{from: stable, to: dead, value: 1}]}", "on_transition names \"stable\"")]
    [InlineData(Plain + "utility: {payments: [{state: progressed, every: 1, value: 1}]}", "payments names \"progressed\"")]
    [InlineData(Plain + "utility: {states: {progressed: {clock: reset, times: [0, 1], values: [1, 2]}}}", "reads the time in that state")]
    [InlineData(Plain + "utility: {states: {progressed: state_time}}", "reads the time in that state")]
    public void What_a_partition_cannot_know_is_refused_at_its_place(string sections, string words)
    {
        string fault = ModelText.Faults(Top + sections)[0];
        Assert.Matches(@"model\.yaml:\d+", fault);
        Assert.Contains(words, fault, StringComparison.Ordinal);
    }

    private static Results Run(string sections) => Simulation.Run(ModelText.Read(Top + sections));

    private static double Share(Results results, string strategy, string state, double time) =>
        results.StateProbabilities.Single(row => (row.Strategy, row.State, row.Time) == (strategy, state, time)).Mean;
}
