using IndivCtstm.Analysis;
using IndivCtstm.Tabulation;

namespace IndivCtstm;

/// <summary>The QALYs that a group of patients loses to the disease on standard care, and the severity weight that follows.</summary>
/// <remarks>
/// The weight is 1.7 from an absolute shortfall of 18 or a proportional one of 0.95, 1.2 from 12 or 0.85, and otherwise 1, as in
/// NICE's manual (PMG36).
/// </remarks>
public sealed class Shortfall
{
    private readonly double[]? samples;

    internal Shortfall(GroupOutcomes group, int standardCare, double generalQalys)
    {
        (Group, GeneralQalys, Qalys) = (group.Name, generalQalys, group.MeanQalys[standardCare]);
        samples = group.IsBaseCase ? null : group.Qalys[standardCare].Values;
    }

    /// <inheritdoc cref="StrategyEstimate.Group"/>
    public string Group { get; }

    /// <summary>The discounted QALYs of the general population, of the same age and sex as the patients.</summary>
    public double GeneralQalys { get; }

    /// <summary>The patients' mean discounted QALYs on standard care.</summary>
    public double Qalys { get; }

    /// <summary>The difference.</summary>
    public double Absolute => GeneralQalys - Qalys;

    /// <summary>The difference as a share of the general population's QALYs; null if they are 0.</summary>
    public double? Proportional => GeneralQalys > 0 ? Absolute / GeneralQalys : null;

    /// <summary>The weight at the mean shortfall: 1, 1.2 or 1.7.</summary>
    public double Weight => WeightAt(Qalys);

    internal static double[] Weights => [1, 1.2, 1.7];

    internal static Column<Shortfall>[] Columns =>
    [
        new("group", row => row.Group), new("general_qalys", row => row.GeneralQalys), new("qalys", row => row.Qalys),
        new("absolute", row => row.Absolute), new("proportional", row => row.Proportional), new("weight", row => row.Weight),
        .. Weights.Select(weight => new Column<Shortfall>($"probability_{Display.Number(weight)}", row => row.Probability(weight))),
    ];

    /// <summary>The share of PSA samples whose shortfall gives a weight: 1, 1.2 or 1.7. Null for a base case.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is another weight.</exception>
    public double? Probability(double weight) => Weights.Contains(weight)
        ? (double?)samples?.Count(qalys => WeightAt(qalys) == weight) / samples?.Length
        : throw new ArgumentOutOfRangeException(nameof(weight), weight, "A severity weight is 1, 1.2 or 1.7.");

    private double WeightAt(double qalys)
    {
        bool Reaches(double absolute, double proportional) => GroupOutcomes.Gap(GeneralQalys - qalys, absolute) >= 0
            || (GeneralQalys > 0 && GroupOutcomes.Gap(GeneralQalys - qalys, proportional * GeneralQalys) >= 0);
        return Reaches(18, 0.95) ? 1.7 : Reaches(12, 0.85) ? 1.2 : 1;
    }
}
