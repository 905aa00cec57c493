using IndivCtstm.Files;
using IndivCtstm.Tests.ModelFiles;

namespace IndivCtstm.Tests;

public sealed class TraceTests : IDisposable
{
    private const string Timed = """
        states: [well, ill, dead]
        dead: [dead]
        strategies: {usual care: {treated: 0}, drug: {treated: 1}}
        patients: {rows: [{id: 007a, age: 60}, {id: 12, age: 70}]}
        variables: {dose: 1}
        events: {review: {strategies: [drug], at: 1, set: {dose: age / 10}}}
        costs: {care: {states: {well: 100 * dose}, on_event: {review: 30}, on_entry: {ill: 500}}}
        discounting: 0.05
        """;

    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Fact]
    public void A_story_has_every_moment_change_and_payment()
    {
        TraceLine[] story =
            [.. Simulation.Trace(ModelText.Read(Timed), patient: 2).Where(line => line.Strategy == "drug" && line.Name != "life_years")];
        Assert.Equal(
            [
                (0, TraceKind.Moment, "start", null), (0, TraceKind.Set, "dose", 1),
                (1, TraceKind.Moment, "review", null), (1, TraceKind.Accrued, "costs:care", 100), (1, TraceKind.Set, "dose", 7),
                (1, TraceKind.Paid, "costs:care", 30),
                (2, TraceKind.Moment, "well -> ill", null), (2, TraceKind.Accrued, "costs:care", 700),
                (2, TraceKind.Paid, "costs:care", 500),
                (5, TraceKind.Moment, "ill -> dead", null),
                (5, TraceKind.Total, "qalys", 0), (5, TraceKind.Total, "costs", 1330), (5, TraceKind.Total, "costs:care", 1330),
            ],
            story.Select(line => (line.Time, line.Kind, line.Name, line.Value)));
        Assert.Equal(500 * Math.Exp(-0.1), story[8].Discounted!.Value, 1e-10);
    }

    // The hip model has no events, so its run works out whole stays while its trace goes from moment to moment.
    [Theory, InlineData("hip"), InlineData("oncology"), InlineData("aneurysm"), InlineData("diabetes")]
    public void A_traced_life_is_the_one_that_the_run_simulates(string example)
    {
        Model model = ModelFile.Read(Repository.At("data", example, "model.yaml"));
        var options = new RunOptions { Samples = 2, Patients = 8_400 };
        List<PatientOutcomes> patients = [];
        Simulation.Run(model, options with { OnPatient = patients.Add });
        PatientOutcomes[] costliest = [.. patients.GroupBy(one => (one.Sample, one.Strategy, Half: one.Patient / 4_201))
            .Select(some => some.MaxBy(one => one.Costs)!)];
        Assert.All(costliest, run =>
        {
            TraceLine[] story = [.. Simulation.Trace(model, run.Patient, run.Sample, options).Where(line => line.Strategy == run.Strategy)];
            Assert.All(story.Where(line => line.Kind == TraceKind.Total), total =>
            {
                double wanted = run.Outcome(total.Name), tolerance = 1e-8 * (1 + Math.Abs(wanted));
                Assert.Equal(wanted, total.Discounted!.Value, tolerance);
                Assert.Equal(wanted, story.Where(line => line.Kind is TraceKind.Accrued or TraceKind.Paid
                    && (line.Name == total.Name || line.Name.StartsWith(total.Name + ":", StringComparison.Ordinal)))
                        .Sum(line => line.Discounted!.Value), tolerance);
            });
            Assert.All(run.EventCounts, count =>
                Assert.Equal(count.Value, story.Count(line => line.Kind == TraceKind.Moment && line.Name == count.Key)));
        });
    }

    [Fact]
    public void The_command_finds_a_patient_by_id_and_sets_the_strategies_side_by_side()
    {
        string model = temp.Write("model.yaml", ModelText.With(Timed));
        string printed = Ctstm.Run("trace", model, "--patient", "12", "--out", temp.At("out")).Succeeded().Output;
        Assert.Contains("id 12, age 70", printed, StringComparison.Ordinal);
        Assert.Matches(@"\n +2 +well -> ill +well -> ill", printed);
        Assert.Contains("drug,2,1,well,set,dose,7,,", File.ReadAllText(temp.At("out/trace.csv")), StringComparison.Ordinal);
        Ctstm.Run("trace", model, "--patient", "2").Refused("no patient has the id", "007a");
        Ctstm.Run("trace", model, "--sample", "2").Refused("the sample is 2", "base case");
        Ctstm.Run("trace", Ctstm.Hip, "--patient", "1001").Refused("--patient", "1,000");
        Ctstm.Run("trace", Ctstm.Hip, "--engine", "exact").Refused("no life to trace");
    }
}
