using IndivCtstm.Faults;
using MathNet.Numerics.Statistics;

namespace IndivCtstm.Tests;

[Trait("Category", "Kernel")]
public sealed class PlainSimulatorTests
{
    private static readonly double[] Times = [0, 0.4, 1, 2.5, 5];

    /// <summary>Models without and with things that happen within a stay.</summary>
    public static TheoryData<int, bool> Seeds => TestSeeds.Of(plain: 30, moving: [2, 4, 8, 9, 49, 55]);

    [Theory, MemberData(nameof(Seeds))]
    [Trait("Category", "Long")]
    public void The_kernel_agrees_with_the_plain_simulator(int seed, bool moments)
    {
        var twins = new RandomTwins(seed, moments);
        Results results =
            Simulation.Run(twins.Model, new() { Patients = moments ? 3_000 : 20_000, Times = Times, Sampling = (Sampling)(seed % 3) });
        string strategy = twins.Model.Strategies[seed / 3 % 2];
        var random = new Random(seed);
        PlainModel plain = twins.Plain;
        int each = (moments ? 2_000 : 3_000) / plain.Rows.Length;
        Dictionary<string, double>[][] simulated = [.. plain.Rows.Select(row => Enumerable.Range(0, each).Select(_ =>
        {
            var (age, isMale) = plain.Draw?.Invoke(random) ?? (row.Age, row.Sex == "Male");
            Person New() => new(plain) { Age = age, IsMale = isMale, Treated = seed / 3 % 2 };
            int start = row.Start_State is not null || random.NextDouble() < plain.StartsSecond(New()) ? 1 : 0;
            return new PlainAccounts(plain, New(), Times).Of(new PlainSimulator(plain, New(), random).Live(start));
        }).ToArray())];

        double total = plain.Rows.Sum(row => row.Weight);
        foreach (var (name, estimate) in Measures(results, plain, strategy))
        {
            var rows = plain.Rows.Select(
                    (row, k) => (Share: row.Weight / total, Of: simulated[k].Select(one => one.GetValueOrDefault(name)).MeanVariance()))
                .ToArray();
            double mean = rows.Sum(row => row.Share * row.Of.Mean),
                variance = rows.Sum(row => row.Share * row.Share * row.Of.Variance / each);

            // Five standard errors, and three patients for events too rare to have a good one.
            double tolerance = (5 * Math.Sqrt(variance + (estimate.Se * estimate.Se))) + (3.0 / each);
            Assert.True(
                Math.Abs(estimate.Mean - mean) <= tolerance,
                $"{name}: {estimate.Mean}, and the plain simulator has {mean} (within {tolerance}).");
        }
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Results_recomputed_from_the_exports_equal_the_summary(int seed, bool moments)
    {
        var twins = new RandomTwins(seed, moments, witness: moments);
        List<Stay> stays = [];
        List<PatientOutcomes> patients = [];
        using var log = new MemoryStream();
        Results results = Simulation.Run(
            twins.Model,
            new()
            {
                Patients = moments ? 100 : 1_100,
                Times = Times,
                OnStay = stays.Add,
                OnPatient = patients.Add,
                EventLogCsv = moments ? log : null,
            });
        PlainModel plain = twins.Plain;
        var staysOf = stays.ToLookup(stay => (stay.Strategy, stay.Patient));
        var rowsOf = ExportedLife.Rows(log);
        double tolerance = 1e-8 * plain.Horizon;
        foreach (var group in patients.GroupBy(patient => (patient.Strategy, patient.Group)))
        {
            var sums = new Dictionary<string, double>();
            int treated = group.Key.Strategy == "control" ? 0 : 1;
            foreach (PatientOutcomes patient in group)
            {
                PlainRow row = plain.Rows[(patient.Patient - 1) % plain.Rows.Length];
                var person = new Person(plain)
                {
                    Age = (double)patient.Covariates.GetValueOrDefault("age", row.Age),
                    IsMale = (string)patient.Covariates.GetValueOrDefault("sex", row.Sex) == "Male",
                    Treated = treated,
                };
                Dictionary<string, double> own = new PlainAccounts(plain, person, Times).Of(
                    ExportedLife.Of(plain, [.. staysOf[(patient.Strategy, patient.Patient)]], rowsOf[(treated + 1, patient.Patient)]));
                Assert.Equal(own["qalys"], patient.Qalys, tolerance);
                Assert.Equal(own["costs:care"], patient.Costs, tolerance);
                Assert.All(plain.Events, one => Assert.Equal(person.Counts[one.Event], patient.EventCounts[one.Name]));
                own.ToList().ForEach(one => sums[one.Key] = sums.GetValueOrDefault(one.Key) + (row.Weight * one.Value));
            }

            double weight = group.Sum(patient => plain.Rows[(patient.Patient - 1) % plain.Rows.Length].Weight);
            foreach (var (name, estimate) in Measures(results, plain, group.Key.Strategy, group.Key.Group).Where(one => one.Key[0] != 'm'))
            {
                Assert.Equal(sums.GetValueOrDefault(name) / weight, estimate.Mean, tolerance);
            }
        }
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Adding_events_that_change_nothing_leaves_every_life_as_it_was(int seed, bool moments)
    {
        List<Stay> Stays(bool witness)
        {
            List<Stay> stays = [];
            Simulation.Run(
                new RandomTwins(seed, moments, witness).Model,
                new() { Patients = 40, Times = [], Sampling = (Sampling)(seed % 3), OnStay = stays.Add });
            return stays;
        }

        // A hazard that reads the time is integrated anew from each event.
        Assert.Equal(Stays(witness: false), Stays(witness: true), (a, b) =>
            (a.Strategy, a.Patient, a.From, a.To) == (b.Strategy, b.Patient, b.From, b.To) && Math.Abs(a.Stop - b.Stop) < 1e-5);
    }

    private static Dictionary<string, (double Mean, double Se)> Measures(
        Results results, PlainModel plain, string strategy, string group = "all")
    {
        bool Wanted(StrategyEstimate row) => row.Strategy == strategy && row.Group == group;
        static KeyValuePair<string, (double, double)> Named(string name, Estimate estimate) =>
            new(name, (estimate.Mean, estimate.McSe ?? 0));

        // A track's mean among the living becomes one among everyone, to which each life adds its own part.
        KeyValuePair<string, (double, double)> AmongAll(TrackPoint row)
        {
            Estimate dead = results.StateProbabilities.Single(one => Wanted(one) && one.Time == row.Time && one.State == plain.States[^1]);
            double se = ((row.McSe ?? 0) * (1 - dead.Mean)) + (row.Mean * (dead.McSe ?? 0));
            return new($"{row.Track} at {Phrase.Number(row.Time)}", (row.Mean * (1 - dead.Mean), se));
        }

        string[] outcomes = ["qalys", "costs:care", "admissions"];
        return new([
            .. outcomes.Select(name => Named(name, results.Outcome(name, strategy, group))),
            .. outcomes.Append("life_years")
                .Select(name => Named("plain " + name, results.Outcome(name, strategy, group, discounted: false))),
            .. results.StateProbabilities.Where(Wanted).Select(row => Named($"{row.State} at {Phrase.Number(row.Time)}", row)),
            .. results.Reached.Where(Wanted).Select(row => Named("ever " + row.State, row)),
            .. results.Transitions.Where(row => Wanted(row) && row.Transition[0] == 't')
                .Select(row => Named($"move {row.Transition} to {row.To}", row)),
            .. results.Run.Events.Where(Wanted)
                .Select(row => Named((row.Measure == EventMeasure.Count ? "count " : "ever ") + row.Event, row)),
            .. results.Run.Tracks.Where(Wanted).Select(AmongAll),
        ]);
    }
}
