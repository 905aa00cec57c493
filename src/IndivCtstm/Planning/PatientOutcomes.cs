using IndivCtstm.Evaluation;
using IndivCtstm.Faults;
using IndivCtstm.Planning;

namespace IndivCtstm;

/// <summary>One simulated patient's outcomes in one strategy and sample. Their weighted mean is the summary's.</summary>
public sealed class PatientOutcomes
{
    private readonly ExportBatch batch;
    private readonly int position;
    private readonly double[] values;

    internal PatientOutcomes(ExportBatch batch, int position, double[] values) =>
        (this.batch, this.position, this.values) = (batch, position, values);

    /// <inheritdoc cref="Stay.Sample"/>
    public int Sample => batch.Sample;

    /// <inheritdoc cref="Stay.Strategy"/>
    public string Strategy => batch.Strategy;

    /// <inheritdoc cref="Stay.Patient"/>
    public int Patient => batch.Number(position);

    /// <summary>The id of the patient's row, or its number from 1.</summary>
    public string RowId => batch.Model.Population.Id(batch.Row(position));

    /// <inheritdoc cref="Stay.Group"/>
    public string Group => batch.Group(position);

    /// <inheritdoc cref="Stay.Weight"/>
    public double Weight => batch.Weight(position);

    /// <summary>Discounted QALYs.</summary>
    public double Qalys => values[Layout.Total(Evaluation.Outcome.Qalys, true)];

    /// <summary>Discounted total costs.</summary>
    public double Costs => values[Layout.Total(Evaluation.Outcome.Costs, true)];

    /// <summary>The patient's drawn covariates by name: each a double or a string.</summary>
    public IReadOnlyDictionary<string, object> Covariates =>
        batch.Model.Covariates.Index().ToDictionary(one => one.Item.Name, one => Covariate(one.Index));

    /// <summary>How often each event happened to the patient, by its name.</summary>
    public IReadOnlyDictionary<string, int> EventCounts => batch.Model.Events.ToDictionary(one => one.Name, Count);

    /// <summary>Any outcome, by its name in <see cref="Results.Summary"/>.</summary>
    /// <exception cref="ArgumentException">The name is unknown.</exception>
    public double Outcome(string outcome, bool discounted = true) =>
        values[Layout.Total(Names.Position("outcome", outcome, [.. batch.Model.Outcomes.Select(known => known.Name)]), discounted)];

    internal static object?[] Headings(CompiledModel model) =>
    [
        "sample", "strategy", "patient_id", "row_id", "group", "weight",
        .. model.Outcomes.SelectMany(outcome => new[] { $"{outcome.Name} (undiscounted)", outcome.Name }),
        .. model.Covariates.Select(drawn =>
            drawn.Name.Equals("weight", StringComparison.OrdinalIgnoreCase) ? "weight (drawn)" : drawn.Name),
        .. model.Events.Select(one => $"count:{one.Name}"),
    ];

    internal object?[] Cells() =>
    [
        Sample, Strategy, batch.UsesIds ? RowId : Patient, RowId, Group, Weight,
        .. values.Take(2 * batch.Model.Outcomes.Length).Cast<object>(),
        .. Enumerable.Range(0, batch.Model.Covariates.Length).Select(Covariate),
        .. batch.Model.Events.Select(one => (object)Count(one)),
    ];

    private int Count(PatientEvent happening) => (int)values[^(batch.Model.Events.Length - happening.Index)];

    private object Covariate(int k)
    {
        double value = values[(2 * batch.Model.Outcomes.Length) + k];
        return batch.Model.Covariates[k].Value.IsText ? batch.Model.Graph.Texts[value] : value;
    }
}
