using IndivCtstm.Tests.ModelFiles;

namespace IndivCtstm.Tests.Evidence;

public class CalibrationTests
{
    /// <summary>One cycle with a chance p of death. A beta(2, 8) prior and 30 deaths in 100 give a beta(32, 78) posterior.</summary>
    internal const string Coin = """
        format: 1
        states: [alive, dead]
        engine: cohort
        cycle: {length: 1, count_at: end}
        horizon: 2
        parameters: {p: {dist: beta, alpha: 2, beta: 8}, u: {dist: beta, mean: 0.8, se: 0.05}}
        transitions: [{from: alive, to: dead, probability: p}]
        utility: {states: {alive: u}}
        calibration:
          parameters: [p]
          targets: [{share: [dead], time: 1, events: 30, of: 100}]
        """;

    private const string Target = "{share: [dead], time: 1, events: 30, of: 100}";
    private const int Draws = 1_000;

    [Theory, InlineData(Engine.Individual), InlineData(Engine.Exact), InlineData(Engine.Cohort)]
    public void Each_engine_finds_the_conjugate_posterior_in_the_strategy_and_group_observed(Engine engine)
    {
        var builder = new ModelBuilder("coin") { Horizon = 3, Engine = engine, PatientCount = 1_024, Cycle = new(1, CountAt.End) };
        var (alive, dead) = (builder.State("alive"), builder.State("dead"));
        builder.Patients(Table.FromRows(new { group = "frail", risk = 3.0, weight = 1 }, new { group = "fit", risk = 1.0, weight = 2 }));
        Expr effect = builder.StrategyVariable("effect", ("drug", 0.5), ("none", 1));
        builder.Transition(alive, dead,
            Survival.Exponential(Expr.ProbToRate(builder.Parameter("p", Prior.Beta(2, 8))) * Expr.Named("risk") * effect));
        builder.Calibrate("p").Strategy("none").Share(1, dead).Group("fit").Events(30, 100);
        CalibrationResults results = Calibrate(builder.Build());
        AssertBeta(32, 78, results.Summary[0]);
        Assert.Equal(31.0 / 108, results.Summary[0].Best, 0.003);
        Assert.Equal((0, engine == Engine.Individual), (results.FaultyRuns, results.Targets[0].McSe > 0));
        Assert.Empty(results.Warnings);
    }

    [Fact]
    public void An_outcome_is_read_undiscounted_up_to_its_time_with_other_parameters_at_their_base_case()
    {
        // Three years at 2 * rate a year measure the rate as 0.5 with se 0.1. The prior is 0.3 with se 0.1.
        CalibratedParameter rate = Calibrate(ModelText.Read("""
            format: 1
            states: [alive]
            dead: []
            engine: cohort
            cycle: {length: 1, count_at: end}
            horizon: 10
            parameters: {rate: {dist: normal, mean: 0.3, se: 0.1}, scale: {dist: gamma, mean: 5, se: 1, base: 2}}
            outcomes: {visits: {discount_rate: 0.2, states: {alive: scale * rate}}}
            calibration: {parameters: rate, targets: [{outcome: visits, time: 3, value: 3, se: 0.6}]}
            """)).Summary[0];
        AssertMoments(0.4, 0.1 / Math.Sqrt(2), rate);
    }

    [Theory]
    [InlineData("{event: scan, time: 2.5, value: 0.6, se: 0.2}", 0.4, 0.0707)]
    [InlineData("{track: scans, time: 2, value: 0.6, se: 0.2}", 0.4, 0.0707)]
    [InlineData("{event: scan, time: 1.5, events: 30000, of: 100000}", 0.3, 0.00145)]
    public void Events_and_tracks_are_targets(string target, double mean, double sd)
    {
        // Two scans, each with the chance p, measure it as 0.3 with se 0.1. By time 1.5 there has been one.
        Model model = ModelText.Read($$$"""
            format: 1
            states: [alive, dead]
            dead: [dead]
            patients: {count: 1024}
            horizon: 10
            parameters: {p: {dist: normal, mean: 0.5, se: 0.1}}
            events: {scan: {at: 1, every: 1, chance: "clamp(p, 0, 1)"}}
            track: {scans: count('scan')}
            calibration: {parameters: [p], targets: [{{{target}}}]}
            """);

        // The first scan's evenly spread draws give a share to within one patient. The second's are random, and a quarter of their
        // error goes into the posterior mean.
        double patients = mean == 0.3 ? 1.0 / 1024 : Math.Sqrt(0.4 * 0.6 / 1024) / 4;
        CalibratedParameter p = Calibrate(model).Summary[0];
        Assert.Equal(mean, p.Mean, 4.5 * double.Hypot(sd / Math.Sqrt(Draws), patients));
        Assert.Equal(sd, p.Sd, 4.5 * sd / Math.Sqrt(2 * Draws));
    }

    [Fact]
    public void A_partitioned_model_is_calibrated_too() => AssertBeta(32, 78, Calibrate(Changed(
        ("engine: cohort\n", ""),
        ("transitions: [{from: alive, to: dead, probability: p}]",
            "partition: {curves: [{through: alive, dist: exponential, rate: prob_to_rate(p)}]}")))
        .Summary[0]);

    [Fact]
    public void A_dirichlet_is_calibrated_whole_to_shares_among_some_states_from_a_table()
    {
        // These two binomials make up the multinomial counts 10, 20 and 70.
        CalibrationResults results = Calibrate(ModelText.Read(
            """
            format: 1
            states: [a, b, c]
            dead: []
            engine: cohort
            cycle: {length: 1, count_at: end}
            horizon: 1
            parameters: {mix: {dist: dirichlet, counts: {a: 1, b: 2, c: 3}}}
            start: {a: mix.a, b: mix.b, c: rest}
            calibration: {parameters: [mix], targets: targets.csv}
            """,
            ("targets.csv", "Share;Among;Time;Events;Of;Source\nb + c;;0;90;100;one\nb;b + c;0,5;20;90;other\n")));
        Assert.Equal(["mix.a", "mix.b", "mix.c"], results.Parameters);
        Assert.All(results.Summary.Zip([11, 22, 73]), one => AssertBeta(one.Second, 106 - one.Second, one.First));
        Assert.Contains("targets.csv:3: the target \"b among b + c\" at time 0.5 falls within a cycle", Assert.Single(results.Warnings));
    }

    [Fact]
    public void Faulty_draws_are_counted_and_left_out_alike_on_any_number_of_threads()
    {
        // The likelihood is flat, so what is left is the prior from 0 to 1.
        Model model = Changed(("beta, alpha: 2, beta: 8", "uniform, min: -1, max: 1"), ("events: 30, of: 100", "value: 0.5, se: 1000"));
        CalibrationResults one = Calibrate(model), three = Calibration.Run(model, new() { Draws = Draws, Run = new() { Threads = 3 } });
        AssertMoments(0.5, Math.Sqrt(1 / 12.0), one.Summary[0]);
        Assert.InRange(one.FaultyRuns, 900, one.Runs - 2_000);
        Assert.Matches(@"faulty at [\d,]+ of the [\d,]+ draws tried.* at p = −.*model.yaml:7:.*it must be from 0 to 1",
            Assert.Single(one.Warnings));
        Assert.Equal(one.Posterior.SelectMany(draw => draw), three.Posterior.SelectMany(draw => draw));
        Assert.Equal(one.Warnings, three.Warnings);
    }

    [Theory]
    [InlineData("the model cannot meet the target \"dead\" at time 1", Target, Target + ", {share: dead, time: 1, value: 0.9, se: 0.01}")]
    [InlineData("lies in the top thousandth of its prior", "events: 30, of: 100", "events: 900, of: 1000")]
    [InlineData("the effective sample size is only", "events: 30, of: 100", "value: 0.3, se: 1e-7")]
    public void A_poor_calibration_is_warned_of(string warning, string from, string to) => Assert.Contains(
        Calibration.Run(Changed((from, to)),
            new() { Draws = 500, MaxRuns = from == Target ? null : 3_000, Run = new() { Threads = 1 } }).Warnings,
        line => line.Contains(warning, StringComparison.Ordinal));

    [Fact]
    public void Few_patients_beside_a_precise_target_are_warned_of() => Assert.Contains(
        Calibrate(Changed(("engine: cohort", "patients: {count: 30}\nsampling: random"),
            ("probability: p", "dist: exponential, rate: p"))).Warnings,
        line => line.Contains("simulation noise in the target", StringComparison.Ordinal));

    [Fact]
    public void Data_that_no_draw_allows_are_refused() => Assert.Contains("model.yaml:11:13: the data are impossible",
        Assert.Throws<ModelException>(() => Calibration.Run(Changed(("time: 1", "time: 0")), new() { MaxRuns = 2_000 })).Message);

    [Theory]
    [InlineData("share: [dead]", "share: [daed]", "11:13: unknown state \"daed\"; did you mean \"dead\"?")]
    [InlineData("time: 1", "time: 2.5", "11:13: the time of a target is 2.5; it must be from 0 to the horizon, 2.")]
    [InlineData("share: [dead]", "outcome: qaly", "11:13: unknown outcome \"qaly\"")]
    [InlineData("share: [dead]", "event: stroke", "11:13: unknown event \"stroke\"")]
    [InlineData("share: [dead]", "track: score", "11:13: unknown track \"score\"")]
    [InlineData("share: [dead]", "share: [dead, dead]", "11:13: a state stands twice")]
    [InlineData("share: [dead]", "share: [dead], among: [alive]", "11:13: \"dead\" is in the share, and is not among \"alive\"")]
    [InlineData("share: [dead]", "share: [dead], group: men", "11:13: unknown group \"men\"")]
    [InlineData("events: 30", "events: 130", "11:13: events is 130; it must be from 0 to 100.")]
    [InlineData("events: 30, of: 100", "value: 30, se: 2", "11:13: value is 30; it must be from 0 to 1; write 27% as 0.27.")]
    [InlineData("events: 30, of: 100", "value: 0.3, se: 0", "11:13: se is 0; it must be more than 0.")]
    [InlineData("of: 100", "se: 2", "se is given with events")]
    [InlineData("[p]", "[q]", "10:16: unknown parameter \"q\"")]
    [InlineData("[p]", "[p, p]", "10:19: \"p\" stands twice")]
    [InlineData("[p]", "[p]\n  strategy: new", "11:13: unknown strategy \"new\"")]
    [InlineData("{dist: beta, alpha: 2, beta: 8}", "0.2", "10:16: \"p\" has no distribution")]
    [InlineData(Target, "", "the calibration has no targets")]
    public void A_faulty_calibration_is_refused_with_its_line(string from, string to, string fault) =>
        Assert.Contains(fault, Assert.Single(Assert.Throws<ModelException>(() => Changed((from, to))).Faults));

    private static Model Changed(params (string From, string To)[] changes) =>
        ModelText.Read(changes.Aggregate(Coin, (text, change) => text.Replace(change.From, change.To, StringComparison.Ordinal)));

    private static CalibrationResults Calibrate(Model model) =>
        Calibration.Run(model, new() { Draws = Draws, Run = new() { Threads = 1 } });

    private static void AssertBeta(double a, double b, CalibratedParameter found) =>
        AssertMoments(a / (a + b), Math.Sqrt(a * b / (a + b + 1)) / (a + b), found);

    private static void AssertMoments(double mean, double sd, CalibratedParameter found)
    {
        Assert.Equal(mean, found.Mean, 4.5 * sd / Math.Sqrt(Draws));
        Assert.Equal(sd, found.Sd, 4.5 * sd / Math.Sqrt(2 * Draws));
    }
}
