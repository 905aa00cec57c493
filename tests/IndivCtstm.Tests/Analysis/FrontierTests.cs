using IndivCtstm.Files;

namespace IndivCtstm.Tests.Analysis;

public class FrontierTests
{
    [Fact]
    public void The_frontier_is_what_its_definition_says_in_any_order()
    {
        // A coarse grid makes many ties, and many points in line. Tenths make their differences inexact.
        var random = new Random(3);
        for (int trial = 0; trial < 1000; trial++)
        {
            (int Q, int C)[] points = [.. Enumerable.Range(0, random.Next(1, 9)).Select(_ => (random.Next(6), random.Next(-2, 6)))];
            var frontier = Psa.Points(1, [.. points.Select((point, k) => ($"s{k}", 7 + (0.1 * point.Q), 0.1 * point.C))]).Frontier;
            bool IsDominated((int Q, int C) p) => points.Any(o => o.Q >= p.Q && o.C <= p.C && o != p);
            bool IsAboveAMix((int Q, int C) p) =>
                points.Any(a => points.Any(b => a.Q < p.Q && p.Q < b.Q && (p.C - a.C) * (b.Q - a.Q) > (b.C - a.C) * (p.Q - a.Q)));
            foreach (var (k, point) in points.Index())
            {
                FrontierPoint row = frontier.Single(one => one.Strategy == $"s{k}");
                Assert.Equal(IsDominated(point)
                    ? FrontierStatus.Dominated
                    : IsAboveAMix(point) ? FrontierStatus.ExtendedlyDominated : FrontierStatus.Frontier, row.Status);
                (int Q, int C)[] before = [.. points.Where(o => o.Q < point.Q && !IsDominated(o) && !IsAboveAMix(o)).OrderBy(o => o.Q)];
                double? icer = row.Status == FrontierStatus.Frontier && before is [.., var last]
                    ? (double)(point.C - last.C) / (point.Q - last.Q)
                    : null;
                Assert.Equal(icer ?? -1, row.Icer ?? -1, 1e-9);
            }
        }
    }

    [Fact]
    public void Ties_share_a_sample_and_are_all_optimal()
    {
        var rows = Psa.Of(1, ("a", [0.3, 1], [0, 0]), ("b", [0.1 + 0.2, 1], [0, 0]), ("c", [0, 1.2], [0, 0])).Acceptability;
        Assert.Equal([(0.25, true, null), (0.25, true, 0.5), (0.5, false, 0.5)],
            rows.Select(row => (row.Probability, row.IsOptimal, row.PairwiseProbability)));
        Assert.Equal([0.1, 0.1, 0.15], rows.Select(row => Math.Round(row.ExpectedLoss!.Value, 12)));
    }

    [Fact]
    public void Curves_and_evpi_equal_hesims()
    {
        static Table Fixture(string name) => TableFile.Read(Repository.At("tests", "fixtures", "cea", name));
        static void Compare(string file, string column, IEnumerable<(string Group, double Wtp, string? Strategy, double Value)> ours)
        {
            Table table = Fixture(file);
            Assert.Equal(table.RowCount, ours.Count());
            foreach (var (row, one) in ours.Index())
            {
                Assert.Equal((table.Find("group")!.Label(row), table.Find("wtp")!.Numbers![row], table.Find("strategy")?.Label(row)),
                    (one.Group, one.Wtp, one.Strategy));
                Assert.Equal(table.Find(column)!.Numbers![row], one.Value, 1e-8);
            }
        }

        var analysis = DecisionAnalysis.FromTable(Fixture("psa.csv"),
            new() { WillingnessToPay = [.. Enumerable.Range(0, 21).Select(k => 5000.0 * k)] });
        IEnumerable<(string, double, string?, double)> Curve(Func<AcceptabilityPoint, double?> value) =>
            analysis.Acceptability.Where(row => value(row) is not null)
            .Select(row => (row.Group, row.WillingnessToPay, (string?)row.Strategy, value(row)!.Value));
        Compare("ceac.csv", "probability", Curve(row => row.Probability));
        Compare("ceac.csv", "optimal", Curve(row => row.IsOptimal ? 1 : 0));
        Compare("ceac-pairwise.csv", "probability", Curve(row => row.PairwiseProbability));
        Compare("evpi.csv", "evpi", analysis.Evpi.Select(row => (row.Group, row.WillingnessToPay, (string?)null, row.Evpi!.Value)));
    }
}
