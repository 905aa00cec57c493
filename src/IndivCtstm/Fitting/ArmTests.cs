using MathNet.Numerics.LinearAlgebra;

namespace IndivCtstm.Fitting;

/// <summary>The log-rank test, Cox models and their tests of proportional hazards. Weights count as numbers of patients.</summary>
internal static class ArmTests
{
    /// <summary>The 97.5% point of the standard normal.</summary>
    public const double Z = 1.959963984540054;

    /// <summary>Those that the data allow. There are none for events within intervals.</summary>
    public static IEnumerable<ArmComparison> Of(Endpoint endpoint, CovariateSet covariates)
    {
        Observation[] rows = endpoint.Rows.Those(row => row.Counts);
        if (Array.Exists(rows, row => row.IsInterval) || !Array.Exists(rows, row => row.HasEvent))
        {
            yield break;
        }

        string? name = endpoint.Name == "" ? null : endpoint.Name;
        var sets = new RiskSets(rows);
        DataVariable? arm = covariates.Arm?.Within(rows.Select(row => row.Row));
        if (arm is not null && LogRank(rows, sets, arm) is (var statistic, > 0 and var freedom))
        {
            yield return new(name, ArmTest.LogRank, false, arm.Name, statistic, freedom, null, null);
        }

        foreach (CovariateColumn[] columns in covariates.CoxDesigns(rows))
        {
            bool isAdjusted = Array.Exists(columns, column => column.Term != arm?.Name);
            var cox = new CoxModel(rows, sets, columns);
            foreach (var (column, estimate, error) in cox.Estimates())
            {
                yield return new(name, ArmTest.Cox, isAdjusted, column.Name, Math.Pow(estimate / error, 2), 1, Math.Exp(estimate), error);
            }

            foreach (var (term, score, count) in cox.ProportionalHazardsTests())
            {
                yield return new(name, ArmTest.ProportionalHazards, isAdjusted, term, score, count, null, null);
            }
        }
    }

    private static (double ChiSquare, int Freedom) LogRank(Observation[] rows, RiskSets sets, DataVariable arm)
    {
        int count = arm.Levels!.Length;
        double[] atRisk = new double[count], excess = new double[count];
        Matrix<double> variance = Matrix<double>.Build.Dense(count, count);
        sets.Walk((i, sign) => atRisk[(int)arm.Values[rows[i].Row]] += sign * rows[i].Weight, (_, tied) =>
        {
            double total = atRisk.Sum(), events = 0;
            foreach (Observation row in tied.Select(i => rows[i]).Where(row => row.HasEvent))
            {
                (events, excess[(int)arm.Values[row.Row]]) = (events + row.Weight, excess[(int)arm.Values[row.Row]] + row.Weight);
            }

            // The correction for ties counts rows, so that it holds whatever the size of the weights.
            int tiedEvents = tied.Count(i => rows[i].HasEvent);
            double spread = tiedEvents > 1 ? events * (total - events) / (total - (events / tiedEvents)) : events;
            for (int a = 0; a < count && events > 0; a++)
            {
                excess[a] -= events * atRisk[a] / total;
                for (int b = 0; b < count; b++)
                {
                    variance[a, b] += spread * atRisk[a] / total * ((a == b ? 1 : 0) - (atRisk[b] / total));
                }
            }
        });

        var axes = variance.Evd(Symmetricity.Symmetric);
        Vector<double> along = axes.EigenVectors.TransposeThisAndMultiply(Vector<double>.Build.Dense(excess)), sizes = axes.D.Diagonal();
        int[] informative = [.. Enumerable.Range(0, count).Where(k => sizes[k] > 1e-9 * Math.Max(sizes.Maximum(), rows[0].Weight))];
        return (informative.Sum(k => along[k] * along[k] / sizes[k]), informative.Length);
    }
}
