using System.Globalization;

namespace IndivCtstm.Files;

/// <summary>The top of the report: the answer in words, the warnings and the main tables.</summary>
internal static class AnswerSection
{
    public static void Write(Page page, Subject subject)
    {
        page.Section("answer", "", "Answer");
        page.Element("h1", subject.Title);
        page.Element("p", Basis(subject), "basis");
        page.ForEachGroup(group => page.Element("p", Answer(subject, group), "answer"));
        Array.ForEach(subject.Warnings, warning => page.Element("p", $"Warning: {warning}", "warning"));
        page.ForEachGroup(group =>
        {
            Incremental(page, subject, group);
            Pairwise(page, subject, group);
        });
        Subgroups(page, subject);
    }

    public static string Total(double value) =>
        (value + 0.0).ToString(Math.Abs(value) < 1000 ? "N3" : "N0", CultureInfo.InvariantCulture).Replace('-', '−');

    public static string Increment(double value) => Money.Digits(value, 3);

    public static Cell Verdict(Comparison comparison) => new(Page.Sentence(comparison.Wording), comparison.Doubt);

    public static Cell Icer(Comparison comparison, Money money) => Cell.Number(
        comparison.Icer is { } icer ? money.Text(icer) : null,
        comparison.Interval is { } interval && interval.Lower != interval.Upper ? interval.Describe(money.Text) : null);

    private static string Answer(Subject subject, GroupOutcomes group)
    {
        DecisionAnalysis analysis = subject.Analysis;
        int best = group.Best(analysis.Threshold);
        string[] others =
            group != analysis.Overall
                ? []
                :
                [
                    .. analysis.Outcomes.Where(one => one.BenefitGap(one.Best(analysis.Threshold), best, analysis.Threshold) > 0)
                        .Select(one => one.Name),
                ];
        return (subject.Groups.Length > 1 ? $"{Subject.Label(group.Name)}. " : "")
            + analysis.Conclusion(group, subject.Money)
            + others switch
            {
                [] => "",
                [var only] => $" In the subgroup “{only}”, another strategy is best.",
                _ => $" In {Words.Count(others.Length)} of the {Words.Count(analysis.Outcomes.Length - 1)} subgroups, another strategy is best.",
            };
    }

    private static string Basis(Subject subject)
    {
        string samples = subject.Analysis.IsBaseCase
            ? "base case"
            : $"{Words.Count(subject.Groups[0].Samples)} PSA sample{(subject.IsProbabilistic ? "s" : "")}";
        if (subject.Results?.Settings is not { } settings)
        {
            return $"Analysis of a supplied table · {samples}";
        }

        string engine = settings.Engine switch
        {
            Engine.Individual => $"Simulation of {Words.Count(settings.Patients)} patient{(settings.Patients == 1 ? "" : "s")}",
            Engine.Cohort => "Cohort model",
            _ => "Exact solution in continuous time",
        };
        return $"{engine} · {samples} · {Display.Number(settings.Horizon)}-year horizon · "
            + InputSection.Rates(subject.Results.Model.Definition.Discounting);
    }

    private static void Incremental(Page page, Subject subject, GroupOutcomes group)
    {
        var (analysis, money) = (subject.Analysis, subject.Money);
        AcceptabilityPoint[] chances = analysis.AtThreshold(group);
        page.Table(
            subject.Compares ? "Fully incremental analysis" : "Results",
            ["Strategy", "Costs", "QALYs", "Added costs", "Added QALYs", "ICER, per QALY", "Net monetary benefit", "Chance of being best"],
            analysis.Frontier.Where(point => point.Group == group.Name)
                .Select(point => new Row(
                    point.Strategy,
                    Cell.Of(group.Costs[point.Position].Estimate(), money.Text),
                    Cell.Of(group.Qalys[point.Position].Estimate(), Total),
                    Cell.Number(point.IncrementalCosts, money.Text),
                    Cell.Number(point.IncrementalQalys, Increment),
                    point.Status == FrontierStatus.Frontier
                        ? Cell.Number(point.Icer, money.Text)
                        : Cell.Number("Dominated", point.Status == FrontierStatus.ExtendedlyDominated ? "extendedly" : null),
                    Cell.Number(point.NetBenefit, money.Text),
                    Cell.Number(subject.Compares && subject.IsProbabilistic ? chances[point.Position].Probability : null, Money.Percent))
                {
                    IsMarked = subject.Compares && chances[point.Position].IsOptimal,
                }),
            $"Discounted means per patient{(subject.IsProbabilistic ? ", with 95% intervals below" : "")}. Net benefit is at {subject.PerQaly}"
                + (
                    subject.Compares
                        ? ", and the shaded row has the highest. Each ICER is against the next cheaper strategy that is not dominated."
                        : "."),
            Limits.Strategies);
    }

    private static void Pairwise(Page page, Subject subject, GroupOutcomes group)
    {
        Money money = subject.Money;
        ResultTable<Comparison> rows = subject.Analysis.Icer.Where(row => row.Group == group.Name);
        page.Table(
            $"Against “{subject.Analysis.Comparator}”",
            ["Strategy", "Incremental costs", "Incremental QALYs", "ICER, per QALY", "Net monetary benefit",
                "Net health benefit, QALYs", "Verdict"],
            rows.Select(row => new Row(
                row.Strategy, Cell.Of(row.IncrementalCosts, money.Text), Cell.Of(row.IncrementalQalys, Increment), Icer(row, money),
                Cell.Of(row.NetMonetaryBenefit, money.Text), Cell.Of(row.NetHealthBenefit, Increment), Verdict(row))),
            (rows.Count > 1 ? "Each verdict is against this comparator alone; the table above chooses among all the strategies. " : "")
                + (rows.Any(row => row.IsCheaperButWorse)
                    ? "For one that is cheaper but worse, the ICER is the saving per QALY lost, and higher is better."
                    : ""),
            Limits.Strategies);
    }

    private static void Subgroups(Page page, Subject subject)
    {
        var (analysis, money) = (subject.Analysis, subject.Money);
        if (analysis.Outcomes.Length == 1)
        {
            return;
        }

        if (!subject.Compares)
        {
            page.Table(
                "By subgroup",
                ["Group", "Costs", "QALYs"],
                analysis.Outcomes.Select(group => new Row(
                    Subject.Label(group.Name),
                    Cell.Of(group.Costs[0].Estimate(), money.Text),
                    Cell.Of(group.Qalys[0].Estimate(), Total))));
            return;
        }

        // With two strategies every row looks the same way, so that a column can be read down.
        bool isPair = analysis.Strategies.Count == 2;
        Row Summary(GroupOutcomes group)
        {
            int best = group.Best(analysis.Threshold), strategy = isPair ? 1 - analysis.ComparatorPosition : best;
            var pair = new Comparison(
                group,
                analysis.Strategies,
                strategy,
                group.Best(analysis.Threshold, except: strategy),
                analysis.Threshold);
            AcceptabilityPoint? chance = subject.IsProbabilistic ? analysis.AtThreshold(group)[best] : null;
            return new(
                Subject.Label(group.Name),
                new(
                    analysis.Strategies[best],
                    pair.NetMonetaryBenefit.Mean == 0 ? "a tie"
                        : pair.IsCloseCall ? "within simulation noise"
                        : null),
                Cell.Number(chance?.Probability, Money.Percent),
                isPair ? "" : pair.Comparator,
                Cell.Number(pair.IncrementalCosts.Mean, money.Text),
                Cell.Number(pair.IncrementalQalys.Mean, Increment),
                pair.Icer is { } icer
                    ? Cell.Number(money.Text(icer), pair.IsCheaperButWorse ? "saved per QALY lost" : null)
                    : Cell.Number(Page.Sentence(pair.Wording)),
                Cell.Number(chance?.ExpectedLoss, money.Text))
            {
                IsMarked = group == analysis.Overall,
            };
        }

        page.Table(
            "By subgroup",
            [
                "Group",
                "Best strategy",
                "Chance that it is best",
                "Next best",
                "Incremental costs",
                "Incremental QALYs",
                "ICER, per QALY",
                "EVPI",
            ],
            analysis.Outcomes.Select(Summary),
            $"At {subject.PerQaly}. Increments are those of "
                + (isPair ? $"“{analysis.Icer[0].Strategy}” against “{analysis.Comparator}”." : "the best strategy against the next best."),
            Limits.Groups + 1);
    }
}
