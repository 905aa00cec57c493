using IndivCtstm.Definitions;

namespace IndivCtstm;

public sealed partial class ModelBuilder
{
    /// <summary>Whether results give each outcome year by year even with no <see cref="Budget"/>. False by default.</summary>
    public bool ByYear { get => Definition.ByYear; set => Definition = Definition with { ByYear = value }; }

    /// <summary>Makes this a partitioned survival model, which has curves in place of transitions. Its last state is death.</summary>
    /// <remarks>The engine becomes the exact one, unless it is the cohort one.</remarks>
    /// <param name="crossing">By default the rule that was given before, or else <see cref="CrossingRule.LowerEarlier"/>.</param>
    public PartitionBuilder Partition(CrossingRule? crossing = null)
    {
        CrossingRule rule = crossing ?? Definition.Partition?.Crossing ?? CrossingRule.LowerEarlier;
        Definition = Definition with
        {
            Partition = (Definition.Partition ?? new(rule, null)) with { Crossing = rule },
            Engine = Definition.Engine == Engine.Individual ? Engine.Exact : Definition.Engine,
        };
        return new(this);
    }

    /// <summary>Gives a parameter, or "variable[strategy]", a label and a source for the report and the workbook.</summary>
    public void Describe(string parameter, string? label = null, string? source = null) =>
        Definition = Definition with { Descriptions = Definition.Descriptions.Add(new(parameter, label, source)) };

    /// <summary>Takes the discount rates from parameters that are not drawn, in place of those in <see cref="Discounting"/>.</summary>
    public void DiscountAt(Expr qalys, Expr costs) => Definition = Definition with { DiscountFormulas = new(qalys, costs) };

    /// <summary>Asks for the QALY shortfall and its severity weight.</summary>
    /// <param name="lifeTable"><see cref="Survival.LifeTableRates"/> or <see cref="Survival.LifeTableProbabilities"/>.</param>
    /// <param name="utilities">The general population's utility by age.</param>
    /// <param name="standardCare">The strategy whose QALYs fall short; by default the first.</param>
    public void Severity(Survival lifeTable, LookupTable utilities, string? standardCare = null)
    {
        ArgumentNullException.ThrowIfNull(lifeTable);
        ArgumentNullException.ThrowIfNull(utilities);
        Definition = Definition with { Severity = new(lifeTable, utilities, standardCare, null) };
    }

    /// <summary>Asks for the budget impact, and for outcomes by year. Its numbers may read parameters.</summary>
    /// <param name="starting">The patients who begin at the start of each year.</param>
    /// <param name="uptake">Each strategy's share of each year's patients. The rest get the first strategy.</param>
    public void Budget(IEnumerable<Expr> starting, params IEnumerable<(string Strategy, Expr[] Shares)> uptake) =>
        Definition = Definition with
        {
            Budget = new([.. starting], [.. uptake.Select(one => new UptakeDefinition(one.Strategy, [.. one.Shares], null))], null),
        };

    internal TransitionBuilder Curve(State through, Survival survival) =>
        Add(new TransitionDefinition([through], through, survival, null, null) { IsCurve = true });
}
