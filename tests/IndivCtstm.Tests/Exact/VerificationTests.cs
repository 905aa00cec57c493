using static System.FormattableString;

namespace IndivCtstm.Tests.Exact;

public sealed class VerificationTests
{
    private const string RareCosts = """
        states: [well, rare, dead]
        transitions:
          - {from: well, to: dead, dist: exponential, rate: 0.5}
          - {from: well, to: rare, dist: exponential, rate: 0.00005}
          - {from: rare, to: dead, dist: exponential, rate: 0.1}
        costs:
          care: {states: {rare: 1e6}}
          late: {payments: [{state: well, first: 25, every: 1, value: 1000}]}
        horizon: 30
        """;

    [Fact]
    public void The_base_case_is_compared_whatever_the_model_asks_for()
    {
        var check = Verification.Run(Illness(0.2, "samples: 50\nengine: cohort\ncycle: {length: 1, count_at: end}"));
        OutcomeComparison years = check.Outcomes.Single(row =>
            row is { Group: "all", Strategy: "old", Outcome: "life_years", DiscountRate: 0 });
        Assert.Equal((2 * (1 - Math.Exp(-2)) / 0.1) - ((1 - Math.Exp(-4)) / 0.2), years.Exact, 1e-4 * years.Exact);
        Assert.Equal((true, 1_000_000), (check.Agrees, check.Patients));
        Assert.Contains("The engines agree", check.ToString());
    }

    [Theory, InlineData(false, Sampling.Sobol), InlineData(true, Sampling.Sobol), InlineData(true, Sampling.Random)]
    public void Sound_engines_are_not_accused_even_of_events_that_nobody_had(bool rare, Sampling sampling)
    {
        Model model = rare ? Solved.Read(RareCosts) : Illness(0.2);
        Results exact = Simulation.Run(model, new() { Engine = Engine.Exact });
        Verification[] checks = [.. Enumerable.Range(1, 60)
            .Select(seed => Simulation.Run(model, new() { Patients = 3_000, Seed = seed, Sampling = sampling, Threads = 1 }))
            .Select(simulated => new Verification(simulated, exact))];
        Assert.All(checks, check => Assert.True(check.Agrees, check.ToString()));
        Assert.Equal(rare, checks.Any(check => check.Outcomes.Any(row => row is { McSe: 0, Individual: 0, Exact: > 0 })));
    }

    [Fact]
    public void A_hazard_that_is_wrong_by_a_five_hundredth_is_caught()
    {
        var check = new Verification(Simulation.Run(Illness(0.2004), new() { Patients = 1_000_000 }),
            Simulation.Run(Illness(0.2), new() { Engine = Engine.Exact }));
        Assert.False(check.Agrees);
        Assert.True(check.Outcomes.First(row => row.Outcome == "qalys").StandardErrors < -check.Limit);
        Assert.Contains("The engines disagree", check.ToString());
    }

    [Fact]
    public void A_cost_that_one_engine_never_pays_is_caught_though_its_standard_error_is_0()
    {
        Results simulated = Simulation.Run(Solved.Read(RareCosts.Replace("0.00005", "0")), new() { Patients = 1_000_000 });
        var check = new Verification(simulated, Simulation.Run(Solved.Read(RareCosts), new() { Engine = Engine.Exact }));
        Assert.False(check.Outcomes.Single(row => row is { Outcome: "costs:care", McSe: 0 }).Agrees);
    }

    [Fact]
    public void A_model_that_the_exact_engine_cannot_solve_is_refused_with_the_reason()
    {
        Model model = Solved.Read("states: [a, b]\ntransitions: [{from: a, to: b, dist: exponential, rate: visits('a')}]\nhorizon: 5");
        Assert.Contains("uses visits", Assert.Throws<ModelException>(() => Verification.Run(model)).Message);
    }

    private static Model Illness(double rate, string more = "") => Solved.Read(Invariant($$$"""
        states: [well, ill, dead]
        strategies: {old: {hr: 1}, new: {hr: 0.6}}
        patients: {rows: [{group: x, price: 10, weight: 1}, {group: y, price: 30, weight: 5}]}
        transitions:
          - {from: well, to: ill, dist: exponential, rate: {{{rate}}} * hr}
          - {from: ill, to: dead, dist: exponential, rate: 0.1}
        utility: {states: {well: 1, ill: 0.2}}
        costs: {start: {at_start: price}, care: {states: {ill: price}, on_entry: {dead: 50}} }
        discounting: {qalys: 0.03, costs: 0.05}
        horizon: 20
        {{{more}}}
        """));
}
