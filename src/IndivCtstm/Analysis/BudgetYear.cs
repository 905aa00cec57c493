using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Summaries;
using IndivCtstm.Vectors;

namespace IndivCtstm;

/// <summary>One year of a budget impact: the undiscounted costs of all who have started by then.</summary>
public sealed class BudgetYear
{
    // The files, the report and the screen all ask, and every sample's parameters must be drawn again to answer.
    private static readonly ConditionalWeakTable<RunSummary, BudgetYear[]> Known = [];

    private BudgetYear(int year, double[] without, double[] impact, bool hasInterval)
    {
        (Year, Without, Impact) = (year, without.Average(), impact.Average());
        Array.Sort(impact);
        (Lower, Upper) = hasInterval
            ? (SampleSeries.Quantile(impact, 0.025), SampleSeries.Quantile(impact, 0.975)) : default((double?, double?));
    }

    /// <summary>The year, from 1.</summary>
    public int Year { get; }

    /// <summary>The mean costs if everyone gets the first strategy.</summary>
    public double Without { get; }

    /// <summary>The mean costs with the uptake of the other strategies.</summary>
    public double With => Without + Impact;

    /// <summary>The mean difference.</summary>
    public double Impact { get; }

    /// <summary>The impact's 2.5% quantile over PSA samples; null for a base case.</summary>
    public double? Lower { get; }

    /// <summary>The impact's 97.5% quantile over PSA samples; null for a base case.</summary>
    public double? Upper { get; }

    /// <summary>The whole years of a run's budget that lie within its horizon; none if it has no budget.</summary>
    internal static ResultTable<BudgetYear> Of(RunSummary run) => new(
        run.Compiled.Budget is { } budget ? Known.GetValue(run, own => Years(own, budget)) : [],
        new("year", row => row.Year), new("without", row => row.Without), new("with", row => row.With), new("impact", row => row.Impact),
        new("lower", row => row.Lower), new("upper", row => row.Upper));

    private static BudgetYear[] Years(RunSummary run, BudgetPlan budget)
    {
        int years = Math.Min(budget.Starting.Length, (int)(run.Settings.Horizon * Instant.JustAfter));
        T[] Each<T>(Func<int, T> make) => [.. Enumerable.Range(0, years).Select(make)];

        // By strategy, then year since starting, then sample.
        double[][][] costs = Array.ConvertAll(run.Compiled.Strategies, strategy =>
            Each(year => run.Kept(Population.Everyone, strategy, run.Plan.Layout.Year(Outcome.Costs, year)).Values));
        double[][] without = Each(_ => new double[run.Plan.SampleCount]), impact = Each(_ => new double[run.Plan.SampleCount]);
        using var arena = new Arena();
        var values = new Evaluator(run.Compiled, arena, 1, run.Settings.Seed);
        foreach (var (k, sample) in run.Plan.Samples.Index())
        {
            values.SetSample(sample);
            for (int start = 0; start < years; start++)
            {
                double patients = values.OverRows(budget.Starting[start])[0];
                for (int since = 0; start + since < years; since++)
                {
                    without[start + since][k] += patients * costs[0][since][k];
                    for (int strategy = 1; strategy < costs.Length; strategy++)
                    {
                        double share = values.OverRows(budget.Uptake[strategy][start])[0];
                        impact[start + since][k] += patients * share * (costs[strategy][since][k] - costs[0][since][k]);
                    }
                }
            }
        }

        return Each(year => new BudgetYear(year + 1, without[year], impact[year], run.Settings.Samples > 0));
    }
}
