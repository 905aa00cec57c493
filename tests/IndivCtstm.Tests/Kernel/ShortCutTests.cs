using IndivCtstm.Engines.Individual;
using IndivCtstm.Expressions;
using IndivCtstm.Families;
using IndivCtstm.Tests.ModelFiles;
using IndivCtstm.Vectors;
using MathNet.Numerics;

namespace IndivCtstm.Tests;

/// <summary>The tables, searches and merged steps that save time give the answers of the plain formulas.</summary>
[Trait("Category", "Kernel")]
public sealed unsafe class ShortCutTests
{
    // Each family, its cumulative hazard, and the bound on that.
    private static readonly Dictionary<string, (Survival Family, Func<double, double> Hazard, double Bound)> Tabulated = new()
    {
        ["lognormal"] = (Survival.LogNormal(0.4, 0.7), t => NormalHazard((Math.Log(t) - 0.4) / 0.7), 1e-12),
        ["loglogistic"] = (Survival.LogLogistic(1.7, 3), t => Arithmetic.Log1P(Math.Pow(t / 3, 1.7)), 1e-12),
        ["gamma, 0.05"] = (Survival.Gamma(0.05, 0.4), t => GammaHazard(0.05, 0.4 * t, false), 1e-10),
        ["gamma, 1.8"] = (Survival.Gamma(1.8, 0.4), t => GammaHazard(1.8, 0.4 * t, false), 1e-10),
        ["gamma, 30"] = (Survival.Gamma(30, 4), t => GammaHazard(30, 4 * t, false), 1e-10),
        ["gengamma, 0.5"] = (Survival.GeneralisedGamma(1, 0.8, 0.5), t => GammaHazard(4, 4 * Math.Pow(t / Math.E, 0.625), false), 1e-10),
        ["gengamma, -2"] = (Survival.GeneralisedGamma(1, 2, -2), t => GammaHazard(0.25, 0.25 * Math.E / t, true), 1e-10),
    };

    public static TheoryData<string> Names => [.. Tabulated.Keys];

    [Theory, MemberData(nameof(Names))]
    public void A_family_read_from_tables_keeps_its_bounds_inside_them_and_out(string name)
    {
        var (family, hazard, bound) = Tabulated[name];
        using Curve tables = new(family, hasManyLanes: true), formulas = new(family);
        var random = new Random(1);
        double[] times =
        [
            .. Enumerable.Range(0, 1_000)
                .Select(k => Math.Exp(k % 10 == 0 ? 5 - (30 * random.NextDouble()) : 4 - (7 * random.NextDouble())))
                .Where(time => hazard(time) is > 1e-40 and < 500),
        ];
        double[] expected = [.. times.Select(hazard)], found = tables.Cumulative(times), back = tables.Inverse(expected);
        Assert.True(times.Length > 500);
        Assert.All(times.Index(), one =>
        {
            Curve.AssertClose(expected[one.Index], found[one.Index], bound, $"time {one.Item}");
            Curve.AssertClose(one.Item, back[one.Index], 1e-9, $"H = {expected[one.Index]}");
        });

        // Their last digits show that the tables were used.
        Assert.NotEqual(formulas.Cumulative(times), found);
        Assert.NotEqual(formulas.Inverse(expected), back);
        Assert.Equal(0, tables.Cumulative([0, .. times[..99]])[0]);
        Assert.Equal(double.PositiveInfinity, tables.Inverse([double.PositiveInfinity, .. expected[..99]])[0]);
    }

    [Fact]
    public void What_a_thread_tabulated_before_does_not_change_a_result()
    {
        // More shapes than a thread keeps tables for.
        Model model = ModelText.Read("""
            parameters: {q: {dist: normal, mean: 0.3, se: 0.5}}
            transitions:
              - {from: well, to: ill, dist: gengamma, mu: 1, sigma: 0.8, q: q + treated, clock: reset}
              - {from: ill, to: dead, dist: gamma, shape: exp(q), rate: 0.5, clock: forward}
            """);
        double[] With(int threads) =>
            [.. Simulation.Run(model, new() { Samples = 80, Patients = 600, Threads = threads }).Samples.Select(row => row.Value)];
        Assert.Equal(With(1), With(3));
    }

    [Theory, InlineData(17), InlineData(32), InlineData(77)]
    public void A_search_finds_the_piece_of_a_long_line(int pieces)
    {
        var random = new Random(pieces);
        double[] starts = [0, .. Enumerable.Range(1, pieces - 1).Select(k => k - (0.9 * random.NextDouble()))];
        double[] rates = [.. starts.Select((_, k) => k % 5 == 2 ? 0 : 0.01 + random.NextDouble())];
        using var curve = new Curve(Survival.PiecewiseExponential(starts.Select(start => (Expr)start), rates.Select(rate => (Expr)rate)));
        HoldLine(starts, rates, curve.Cumulative, curve.Inverse);
    }

    [Theory, InlineData(true), InlineData(false)]
    public void A_life_table_finds_the_band_of_an_age_and_of_a_height(bool isYearly)
    {
        // The rates span ten powers of ten, so that some bands share a range of the guide, and some lie below all its ranges.
        double[] starts = [.. Enumerable.Range(0, 111).Select(k => isYearly ? k : k * k / 100.0)];
        double[] rates = [.. starts.Select((_, k) => k % 13 == 7 ? 0 : k > 90 ? 0.01 : 1e-9 * Math.Exp(k / 4.0))];
        var builder = new ModelBuilder("life") { Horizon = 1 };
        builder.Lookup("life", new Table().With("age", starts).With("rate", rates), "age", "rate");
        var family = new LifeTableFamily(new(builder.Definition.Lookups[0], new()), probabilities: false);
        using var arena = new Arena();
        double[] Read(double[] given, bool isInverse)
        {
            double* values = Load(arena, given);
            if (isInverse)
            {
                family.Inverse([arena.Scalar(0)], values, values, given.Length);
            }
            else
            {
                family.Cumulative([arena.Scalar(0)], values, values, given.Length);
            }

            return new Span<double>(values, given.Length).ToArray();
        }

        HoldLine(starts, rates, ages => Read(ages, false), heights => Read(heights, true));
        double[] oneYear = Generate.LinearSpaced(40, 60, 60.99);
        Assert.All(oneYear.Zip(Read(oneYear, false)), pair =>
            Curve.AssertClose(PlainFamilies.Piecewise(pair.First, starts, rates), pair.Second, 1e-13));
    }

    [Fact]
    public void A_histogram_gives_each_year_its_overlap_with_every_span()
    {
        const int Years = 12, Count = 333;
        var random = new Random(1);
        using var arena = new Arena();
        var histogram = new YearHistogram(Years, arena, Simd.Padded(Count));
        double* found = arena.Take<double>(Years);

        // The last year has no end; and a year that no span reaches has exactly nothing, whatever was measured before.
        foreach (double end in new[] { 15, 7.5 })
        {
            double[] Drawn(Func<int, double> draw) => [.. Enumerable.Range(0, Count).Select(draw)];
            double[] from = Drawn(k => k % 7 == 0 ? k % 5 : end * random.NextDouble());
            double[] until = Drawn(k => k % 11 == 0 ? from[k] : Math.Min(from[k] + (k % 3 == 0 ? 2 : 6 * random.NextDouble()), end));
            double[] values = Drawn(k => k % 4 == 0 ? 0 : (1e4 * random.NextDouble()) - 2e3), weights = Drawn(_ => random.NextDouble());
            histogram.Measure(Load(arena, values), Load(arena, weights), Load(arena, from), Load(arena, until), Count, found);
            for (int year = 0; year < Years; year++)
            {
                double Overlap(int k) => Math.Max(Math.Min(until[k], year == Years - 1 ? end : year + 1) - Math.Max(from[k], year), 0);
                Curve.AssertClose(Drawn(k => values[k] * weights[k] * Overlap(k)).Sum(), found[year], 1e-11, $"year {year}");
            }
        }
    }

    [Fact]
    public void Long_formulas_give_each_patient_their_own_value()
    {
        Model model = ModelText.Read("""
            patients: {rows: [{age: 60}], covariates: {x: {dist: normal, mean: 1, sd: 2}, y: {dist: uniform, min: 1, max: 2}}}
            costs:
              sum: {at_start: "2 + 3 * x - y * 0.5 + x * y - (x - 4 * y) + 7 * treated * y - 1 + (x + y) * (x + y)"}
              choice: {at_start: "if(x > 0, log(abs(x)) + 2 * y, y - x) + if(treated, 3 * x + y, y / 2) + if(y > 5, x, 1 - y)"}
            """);
        int seen = 0;
        void Check(PatientOutcomes patient)
        {
            var (x, y, treated) = ((double)patient.Covariates["x"], (double)patient.Covariates["y"], patient.Strategy == "drug" ? 1 : 0);
            Assert.Equal(1 + (2 * x) + (3.5 * y) + (x * y) + (7 * treated * y) + Math.Pow(x + y, 2), patient.Outcome("costs:sum"), 1e-12);
            Assert.Equal(
                (x > 0 ? Math.Log(x) + (2 * y) : y - x) + (treated == 1 ? (3 * x) + y : y / 2) + 1 - y,
                patient.Outcome("costs:choice"),
                1e-12);
            seen++;
        }

        Simulation.Run(model, new() { Samples = 0, Patients = 1_001, OnPatient = Check });
        Assert.Equal(2_002, seen);
    }

    // Times on the knots and between them; a time in a level piece has no inverse of its own.
    private static void HoldLine(double[] starts, double[] rates, Func<double[], double[]> cumulative, Func<double[], double[]> inverse)
    {
        var random = new Random(2);
        double[] times = [.. starts, .. Enumerable.Range(0, 800).Select(_ => 1.1 * starts[^1] * random.NextDouble())];
        double Height(double time) => PlainFamilies.Piecewise(time, starts, rates);
        Assert.All(times.Zip(cumulative(times)), pair => Curve.AssertClose(Height(pair.First), pair.Second, 1e-13, $"time {pair.First}"));
        double[] rising = [.. times.Skip(starts.Length).Where(time => rates[Array.FindLastIndex(starts, start => start <= time)] > 0)];
        Assert.All(rising.Zip(inverse([.. rising.Select(Height)])), pair => Curve.AssertClose(pair.First, pair.Second, 1e-9));
    }

    private static double* Load(Arena arena, double[] values)
    {
        double* lanes = arena.Take<double>(values.Length);
        values.CopyTo(new Span<double>(lanes, values.Length));
        Simd.Pad(lanes, values.Length);
        return lanes;
    }

    private static double NormalHazard(double z) =>
        Hazard(SpecialFunctions.Erfc(z / Math.Sqrt(2)) / 2, SpecialFunctions.Erfc(-z / Math.Sqrt(2)) / 2);

    private static double GammaHazard(double shape, double x, bool isReversed)
    {
        double upper = SpecialFunctions.GammaUpperRegularized(shape, x), lower = SpecialFunctions.GammaLowerRegularized(shape, x);
        return isReversed ? Hazard(lower, upper) : Hazard(upper, lower);
    }

    private static double Hazard(double left, double gone) => left < 0.5 ? -Math.Log(left) : -Arithmetic.Log1P(-gone);
}
