using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static System.FormattableString;
using static System.Math;
using static IndivCtstm.Tests.Exact.Solved;

namespace IndivCtstm.Tests.Exact;

public sealed class ClosedFormTests
{
    [Theory, InlineData(5), InlineData(400)]
    public void Illness_and_death_is_right_at_any_time(double horizon)
    {
        var run = new Solved(Invariant($$$"""
            states: [well, ill, dead]
            transitions:
              - {from: well, to: ill, dist: exponential, rate: 0.3}
              - {from: ill, to: dead, dist: exponential, rate: 0.1}
            utility: {states: {ill: 0.5}}
            costs: {end: {on_entry: {dead: 1000}}, move: {on_transition: [{from: well, to: ill, value: 70}]}}
            discounting: {qalys: 0.035, costs: 0.06}
            horizon: {{{horizon}}}
            """), [.. Enumerable.Range(0, 1_001).Select(k => horizon * k * k / 1e6)]);
        double Years(double rate) => (1 - Exp(-rate * horizon)) / rate;
        run.In("ill", t => 1.5 * (Exp(-0.1 * t) - Exp(-0.3 * t)));
        run.Outcome("qalys", 0.75 * (Years(0.135) - Years(0.335)));
        run.Outcome("costs:end", 150 * (Years(0.16) - Years(0.36)));
        run.Outcome("costs:move", 21 * Years(0.36));
        run.Outcome("costs:move", 21 * Years(0.3), discounted: false);
    }

    [Theory, InlineData(1), InlineData(365), InlineData(1e6)]
    public void A_fast_loop_beside_a_slow_death_keeps_both(double rate)
    {
        var run = new Solved(Invariant($$$"""
            states: [a, b, dead]
            transitions:
              - {from: a, to: b, dist: exponential, rate: {{{rate}}}}
              - {from: b, to: a, dist: exponential, rate: {{{3 * rate}}}}
              - {from: [a, b], to: dead, dist: exponential, rate: 0.01}
            horizon: 150
            """), 0.1 / rate, 1 / rate, 7.7, 150);
        double Years(double force) => (1 - Exp(-force * 150)) / force;
        run.In("b", t => Exp(-0.01 * t) * (1 - Exp(-4 * rate * t)) / 4);
        run.Outcome("life_years", Years(0.01));
        run.Moves("b -> a", 0.75 * rate * (Years(0.01) - Years(0.01 + (4 * rate))));
        run.Reached("b", rate * Years(rate + 0.01));
        run.Reached("a", 1);
    }

    [Theory, InlineData(0.1, 0.15, 0), InlineData(0.23, 0.4, 0), InlineData(0.2, 0.3, 3.3), InlineData(400, 900, 0.7)]
    public void Two_gamma_stays_add_up_to_a_gamma(double first, double second, double delay)
    {
        double rate = (first + second) / 2;
        var run = new Solved(Invariant($$$"""
            states: [wait, a, b, dead]
            clock: reset
            transitions:
              - {from: wait, to: a, dist: fixed, after: {{{delay}}}}
              - {from: a, to: b, dist: gamma, shape: {{{first}}}, rate: {{{rate}}}}
              - {from: b, to: dead, dist: gamma, shape: {{{second}}}, rate: {{{rate}}}}
            horizon: {{{delay + 10}}}
            """), delay + 0.001, delay + 0.6, delay + 1.97, delay + 10);
        double Done(double shape, double t) => SpecialFunctions.GammaLowerRegularized(shape, rate * t);
        run.In("b", t => Done(first, t - delay) - Done(first + second, t - delay));
        run.Outcome("life_years", delay + (10 * (1 - Done(first + second, 10))) + (2 * Done(first + second + 1, 10)));
    }

    [Theory, InlineData(0.3, 2), InlineData(3, 40), InlineData(50, 50)]
    public void A_move_to_the_same_state_restarts_its_clock(double shape, double rate)
    {
        var run = new Solved(Invariant($$$"""
            states: [a]
            transitions: [{from: a, to: a, dist: gamma, shape: {{{shape}}}, rate: {{{rate}}}, clock: reset}]
            horizon: 6.5
            """));
        run.Moves("a -> a", Enumerable.Range(1, 400).Sum(n => SpecialFunctions.GammaLowerRegularized(n * shape, rate * 6.5)));
        run.Outcome("life_years", 6.5);
    }

    [Theory, InlineData("reset", 0.1), InlineData("reset", 0.25), InlineData("forward", 0.1), InlineData("forward", 0.25)]
    public void Weibulls_that_are_infinite_at_0_share_out_their_patients(string clock, double shape)
    {
        var run = new Solved(Invariant($$$"""
            states: [a, b, c]
            clock: {{{clock}}}
            transitions:
              - {from: a, to: b, dist: weibull_ph, shape: {{{shape}}}, scale: 0.8}
              - {from: a, to: c, dist: weibull_ph, shape: {{{2 * shape}}}, scale: 1.5}
            horizon: 10
            """));
        run.Reached("b", Integral(x => 0.8 * Exp((-0.8 * x) - (1.5 * x * x)), 0, Pow(10, shape)));
    }

    [Fact]
    public void A_forward_hazard_that_is_infinite_at_0_is_met_from_the_time_of_entry()
    {
        var run = new Solved("""
            states: [a, b, dead]
            clock: forward
            transitions:
              - {from: a, to: b, dist: weibull_ph, shape: 0.2, scale: 1}
              - {from: b, to: dead, dist: weibull_ph, shape: 0.2, scale: 3}
            horizon: 10
            """, 0.01, 1, 10);
        run.In("b", t => (Exp(-Pow(t, 0.2)) - Exp(-3 * Pow(t, 0.2))) / 2);
    }

    [Theory, InlineData(1, 0.003), InlineData(0.001, 0.5), InlineData(2, 3)]
    public void A_lognormal_stay_of_any_width_follows_an_exponential_one(double median, double spread)
    {
        var run = new Solved(Invariant($$$"""
            states: [a, b, dead]
            transitions:
              - {from: a, to: b, dist: exponential, rate: 0.4}
              - {from: b, to: dead, dist: lognormal, meanlog: log({{{median}}}), sdlog: {{{spread}}}, clock: reset}
            utility: {states: {b: 1}}
            horizon: 100
            """), 1.002, 3.3);
        double Left(double u) => Normal.CDF(0, 1, Log(median / u) / spread);
        double[] Points(double end) => [0, .. Enumerable.Range(-8, 17).Select(k => median * Exp(k * spread)).Where(u => u < end), end];
        run.In("b", t => Integral(u => 0.4 * Exp(-0.4 * (t - u)) * Left(u), Points(t)));
        run.Outcome("qalys", Integral(u => (1 - Exp(-0.4 * (100 - u))) * Left(u), Points(100)));
    }

    [Theory, InlineData(0.04), InlineData(0.37), InlineData(4.1)]
    public void A_spread_of_entries_goes_round_a_loop_of_fixed_times(double length)
    {
        var run = new Solved(Invariant($$$"""
            states: [wait, on, off]
            transitions:
              - {from: wait, to: on, dist: exponential, rate: 0.8}
              - {from: on, to: off, dist: fixed, after: {{{length}}}}
              - {from: off, to: on, dist: fixed, after: {{{length * Sqrt(2)}}}}
            horizon: 12
            """), 0.5, 5.55, 12);
        double Began(double t) => 1 - Exp(-0.8 * Max(t, 0));
        double Turns(double t) => Enumerable.Range(0, 2_000).Sum(n => Began(t - (n * length * (1 + Sqrt(2)))));
        run.In("on", t => Turns(t) - Turns(t - length));
        run.Moves("on -> off", Turns(12 - length));
        run.Reached("off", Began(12 - length));
    }

    [Theory, InlineData(2.001), InlineData(2.5), InlineData(0.013)]
    public void A_jump_in_the_entry_time_is_found(double jump)
    {
        var run = new Solved(Invariant($$$"""
            states: [a, b, dead]
            transitions:
              - {from: a, to: b, dist: exponential, rate: 0.2}
              - {from: b, to: dead, dist: exponential, rate: "if(entry_time < {{{jump}}}, 0, 2)"}
            costs: {early: {on_entry: {b: "entry_time > {{{jump}}} and entry_time < {{{jump + 0.001}}}"}} }
            horizon: 12
            """), 12);
        run.In("b", t => 1 - Exp(-0.2 * jump) + ((Exp(-0.2 * t) - Exp((1.8 * jump) - (2 * t))) / 9));
        run.Outcome("costs", Exp(-0.2 * jump) - Exp(-0.2 * (jump + 0.001)));
    }

    [Theory, InlineData("at: floor(entry_time) + 1"), InlineData("after: floor(entry_age) + 1 - entry_age")]
    public void Those_who_wait_for_the_next_yearly_visit_move_together(string time)
    {
        var run = new Solved($$$"""
            states: [well, unseen, seen]
            patients: {rows: [{age: 50}]}
            transitions:
              - {from: well, to: unseen, dist: exponential, rate: 0.3}
              - {from: unseen, to: seen, dist: fixed, {{{time}}}}
            horizon: 6
            """, 0.999, 1, 2.5, 3, 6);
        run.In("seen", t => 1 - Exp(-0.3 * Floor(t)));
    }

    [Fact]
    public void A_fixed_time_may_grow_with_the_entry_time()
    {
        var run = new Solved("""
            states: [a, b, dead]
            transitions:
              - {from: a, to: b, dist: exponential, rate: 0.5}
              - {from: b, to: dead, dist: fixed, after: 1 + entry_time ^ 2}
            horizon: 9
            """, 1.2, 4, 9);
        run.In("dead", t => 1 - Exp(-0.5 * (Sqrt(t - 0.75) - 0.5)));
    }

    [Theory, InlineData(2.004), InlineData(3.3)]
    public void The_sooner_of_two_fixed_times_may_change_with_the_entry_time(double turn)
    {
        var run = new Solved(Invariant($$$"""
            states: [a, b, early, late]
            transitions:
              - {from: a, to: b, dist: exponential, rate: 0.2}
              - {from: b, to: early, dist: fixed, after: entry_time / {{{turn}}}}
              - {from: b, to: late, dist: fixed, after: 1}
            horizon: 12
            """));
        run.Reached("early", 1 - Exp(-0.2 * turn));
    }

    [Fact]
    public void Late_entry_deep_in_a_tail_is_no_trouble()
    {
        var run = new Solved("""
            states: [a, b, dead]
            transitions:
              - {from: a, to: b, dist: fixed, at: 200}
              - {from: b, to: dead, dist: weibull_ph, shape: 2, scale: 0.04, clock: forward}
            utility: {states: {b: 1}}
            horizon: 210
            """, 200, 200.03, 201);
        run.In("b", t => Exp(-0.04 * ((t * t) - 40_000)));
        run.Outcome("qalys", Integral(u => Exp(-0.04 * u * (400 + u)), 0, 0.5, 10));
    }

    [Fact]
    public void A_rare_outcome_is_right_to_four_digits_of_itself()
    {
        var run = new Solved("""
            states: [a, b, dead]
            clock: reset
            transitions:
              - {from: a, to: dead, dist: exponential, rate: 0.2}
              - {from: a, to: b, dist: lognormal, meanlog: 1, sdlog: 0.1, hazard_ratio: 1e-9}
              - {from: b, to: dead, dist: weibull, shape: 2, scale: 1}
            costs: {rare: {states: {b: 1e6}} }
            horizon: 12
            """);
        static double Hazard(double t) => Normal.PDF(1, 0.1, Log(t)) / t / Normal.CDF(0, 1, (1 - Log(t)) / 0.1);
        run.Outcome(
            "costs",
            Integral(t => 1e-3 * Hazard(t) * Exp(-0.2 * t) * Sqrt(PI) / 2 * SpecialFunctions.Erf(12 - t), 1, 2, 3, 4, 8, 12));
    }

    [Fact]
    public void A_probability_of_1_in_a_life_table_is_death_at_that_age()
    {
        var run = new Solved("""
            states: [a, b, dead]
            patients: {rows: [{age: 97.5}]}
            tables: {q: {band: age, value: p, rows: [[age, p], [90, 0.2], [100, 1]]}}
            transitions:
              - {from: a, to: b, dist: weibull, shape: 0.7, scale: 2, clock: reset}
              - {from: b, to: a, dist: weibull, shape: 1.5, scale: 1, clock: reset}
              - {from: [a, b], to: dead, dist: life_table, probabilities: q}
            horizon: 10
            """, 2.5, 2.501, 10);
        run.In("dead", t => t > 2.5 ? 1 : 1 - Pow(0.8, t));
        run.Outcome("life_years", ((1 - Pow(0.8, 2.5)) / -Log(0.8)) + (Pow(0.8, 2.5) * 1e-8));
    }

    [Fact]
    public void Those_left_by_a_spell_of_high_hazard_are_the_last_to_enter()
    {
        var run = new Solved("""
            states: [a, b, dead]
            transitions:
              - {from: a, to: b, dist: exponential, rate: 0.1}
              - {from: b, to: dead, dist: piecewise_exponential, times: [0, 5], rates: [50, 0], clock: forward}
              - {from: b, to: dead, dist: fixed, after: 2}
            horizon: 10
            """, 5, 6, 6.99, 8);
        run.In("b", t => Integral(s => 0.1 * Exp((-0.1 * s) - (50 * Max(5 - s, 0))), Min(t - 2, 5), 5)
            + Exp(-0.1 * Max(t - 2, 5)) - Exp(-0.1 * t));
    }

    [Theory, InlineData(1, 0), InlineData(0.77, 0.2), InlineData(1 / 365.25, 0)]
    public void Payments_are_counted_up_to_the_horizon(double every, double first)
    {
        var run = new Solved(Invariant($$$"""
            states: [a, b, dead]
            transitions:
              - {from: a, to: b, dist: exponential, rate: 0.3}
              - {from: b, to: dead, dist: weibull, shape: 1.4, scale: 8, clock: reset}
            costs: {doses: {payments: [{state: b, every: {{{every}}}, first: {{{first}}}, value: 10}]}}
            discounting: {costs: 0.05}
            horizon: 10
            """));
        run.Outcome("costs", Enumerable.Range(0, 4_000).Select(k => first + (k * every)).Where(u => u < 10)
            .Sum(u => 10 * Exp(-Pow(u / 8, 1.4) - (0.05 * u)) * 0.3 / 0.35 * (1 - Exp(-0.35 * (10 - u)))));
    }

    [Theory, InlineData(1), InlineData(0.01)]
    public void Payments_stop_at_a_probability_of_1_in_a_life_table(double every)
    {
        var run = new Solved(Invariant($$$"""
            states: [a, b, dead]
            patients: {rows: [{age: 95.51}]}
            tables: {q: {band: age, value: p, rows: [[age, p], [90, 0], [100, 1]]}}
            transitions:
              - {from: a, to: b, dist: exponential, rate: 0.3}
              - {from: b, to: dead, dist: life_table, probabilities: q}
            costs: {doses: {payments: [{state: b, every: {{{every}}}, first: 0.473, value: 1}]}}
            horizon: 10
            """));
        run.Outcome("costs", Enumerable.Range(0, 1_000).Sum(k => 1 - Exp(-0.3 * Max(4.49 + 1e-8 - 0.473 - (k * every), 0))));
    }

    [Theory, InlineData(3.1), InlineData(5), InlineData(7.7)]
    public void Weekly_payments_stop_at_a_sharp_end_of_the_stay(double median)
    {
        var run = new Solved(Invariant($$$"""
            states: [a, b, dead]
            start: {a: 0.5, b: rest}
            transitions:
              - {from: a, to: b, dist: exponential, rate: 5}
              - {from: b, to: dead, dist: lognormal, meanlog: log({{{median}}}), sdlog: 0.0005, clock: reset}
            costs: {doses: {payments: [{state: b, every: 1/52, value: 1}]}}
            horizon: 20
            """));
        run.Outcome("costs", 1 + Enumerable.Range(1, 1_000).Sum(k => Normal.CDF(0, 0.0005, Log(median * 52 / k))));
    }

    [Fact]
    public void A_floor_takes_over_where_the_hazard_falls_below_it()
    {
        var run = new Solved("""
            states: [a, b, dead]
            patients: {rows: [{age: 60}]}
            tables: {m: {band: age, value: rate, rows: [[age, rate], [0, 0.2]]}}
            transitions:
              - {from: a, to: b, dist: exponential, rate: 0.5}
              - {from: b, to: dead, dist: weibull_ph, shape: 0.5, scale: 0.6, clock: reset, floor: {rates: m}}
            costs: {visits: {payments: [{state: b, every: 2, limit: 3, value: 1}]}}
            horizon: 15
            """, 4, 15);
        static double Left(double u) => Exp(u < 2.25 ? -0.6 * Sqrt(u) : -0.9 - (0.2 * (u - 2.25)));
        run.In("b", t => Integral(u => 0.5 * Exp(-0.5 * (t - u)) * Left(u), 0, 2.25, t));
        run.Outcome("costs", Enumerable.Range(0, 3).Sum(k => Left(2 * k) * (1 - Exp(-0.5 * (15 - (2 * k))))));
    }

    [Fact]
    public void A_rising_floor_is_met_again_after_a_stretch_that_was_clear_of_it()
    {
        // The hazard is far above the floor at first and from 3 years into the stay, until the floor overtakes it at time 9.
        var run = new Solved("""
            states: [a, b, dead]
            patients: {rows: [{age: 60}]}
            tables: {m: {band: age, value: rate, rows: [[age, rate], [0, 0.05], [69, 0.4]]}}
            transitions:
              - {from: a, to: b, dist: exponential, rate: 0.2}
              - {from: b, to: dead, dist: piecewise_exponential, times: [0, 2, 3], rates: [0.5, 0.01, 0.3], clock: reset, floor: {rates: m}}
            horizon: 14
            """, 5, 8.5, 11, 14);
        static double Left(double entry, double t)
        {
            double[] edges = [.. new[] { entry, entry + 2, entry + 3, 9, t }.Select(edge => Clamp(edge, entry, t)).Order()];
            double Rate(double at) => Max(at < entry + 2 ? 0.5 : at < entry + 3 ? 0.01 : 0.3, at < 9 ? 0.05 : 0.4);
            return Exp(-edges.Zip(edges.Skip(1), (from, to) => (to - from) * Rate((from + to) / 2)).Sum());
        }

        run.In("b", t => Integral(
            entry => 0.2 * Exp(-0.2 * entry) * Left(entry, t),
            [.. new[] { 0, 6, 7, 9, t - 3, t - 2, t }.Where(kink => kink <= t).Distinct().Order()]));
    }

    [Theory, InlineData("reset"), InlineData("forward")]
    public void Waning_is_followed_step_by_step_on_either_clock(string clock)
    {
        var run = new Solved($$$"""
            states: [a, b, dead]
            transitions:
              - {from: a, to: b, dist: exponential, rate: 0.5}
              - {from: b, to: dead, dist: exponential, rate: 0.6, hazard_ratio: {clock: {{{clock}}}, value: 0.3, waning: {from: 1, to: 5}} }
            horizon: 8
            """, 2.3, 8);
        static double Cumulative(double t) =>
            0.6 * ((0.3 * t) + Enumerable.Range(0, 65).Sum(k => 0.7 / (k is 0 or 64 ? 128 : 64) * Max(t - 1 - (k / 16.0), 0)));
        double[] Points(double end) => [.. Enumerable.Range(0, 129).Select(k => k / 16.0).Where(u => u < end), end];
        run.In("b", t => Integral(x => clock == "reset"
            ? 0.5 * Exp((-0.5 * (t - x)) - Cumulative(x)) : 0.5 * Exp((-0.5 * x) + Cumulative(x) - Cumulative(t)), Points(t)));
    }
}
