using IndivCtstm.Compiling;
using IndivCtstm.Engines;
using IndivCtstm.Evaluation;
using IndivCtstm.Faults;
using MathNet.Numerics.RootFinding;

namespace IndivCtstm.Analysis;

/// <summary>Brackets each change of decision along a parameter, then closes in on it by Brent's method. Groups share their runs.</summary>
internal sealed class BreakEvenFinder
{
    /// <summary>A given range is looked at in this many steps, so two changes within one step are missed.</summary>
    private const int Steps = 10;

    /// <summary>With no range, steps from the base-case value double this often, from a quarter of its size.</summary>
    private const int Doublings = 16;

    /// <summary>How often a step is halved, to come close to where the model turns faulty or the rival changes.</summary>
    private const int Halvings = 12;

    private readonly Variants variants;
    private readonly ThresholdSearch search;
    private readonly double? start;
    private readonly Dictionary<double, Margin[][]> tried = [];
    private readonly HashSet<double> faulty = [];
    private readonly int[] strategies;
    private IReadOnlyList<string> groups = [];

    public BreakEvenFinder(Variants variants, ThresholdSearch search)
    {
        (this.variants, this.search) = (variants, search);
        variants.RequireComparison("a threshold search");
        CompiledModel model = variants.Model;
        string name = search.Parameter, comparator = variants.Analysis.Comparator ?? model.Strategies[0];
        if (!model.Parameters.ContainsKey(name))
        {
            // Setting it says best what is wrong with the name.
            _ = EngineCatalog.Compile(model.Definition.With(name, 0));
        }

        string? owner = model.Definition.Variables.Find(variable => $"{variable.Name}[{variable.Strategy}]" == name)?.Strategy;
        string? strategy = search.Strategy ?? (owner == variants.Analysis.Comparator ? null : owner);
        start = Variants.BaseValue(model, name);
        string? fault =
            strategy is not null && !model.Strategies.Contains(strategy) ? Phrase.Unknown("strategy", strategy, model.Strategies)
            : strategy is not null && strategy == variants.Analysis.Comparator
                ? $"\"{strategy}\" is both the strategy and the comparator; they must differ."
            : search.From.HasValue != search.To.HasValue ? "the search has one end of a range; give both or neither."
            : search.From is not { } from
                ? (start is null ? $"\"{name}\" has no single value to start from; give the range to search." : null)
            : Rule.Finite.Fault("the start of the range", from)
                ?? Rule.Finite.Fault("the end of the range", search.To!.Value)
                ?? (
                    from < search.To ? null : $"the range runs from {Phrase.Number(from)} to {Phrase.Number(search.To.Value)}; it must rise."
                );
        strategies = fault is null
            ? [.. Enumerable.Range(0, model.Strategies.Length)
                .Where(k => strategy is null ? model.Strategies[k] != comparator : model.Strategies[k] == strategy)]
            : throw new ModelException(null, fault);
    }

    private bool IsAgainstAll => variants.Analysis.Comparator is null && variants.Model.Strategies.Length > 2;

    public List<BreakEven> Find()
    {
        variants.Expected = 2 * Steps;
        _ = At(search.From ?? start!.Value);
        List<BreakEven> found = [];
        for (int group = 0; group < groups.Count; group++)
        {
            for (int k = 0; k < strategies.Length; k++)
            {
                found.AddRange(Find(group, k));
            }
        }

        return found;
    }

    private List<BreakEven> Find(int group, int k)
    {
        Margin MarginAt(double value) => At(value)[group][k];
        bool Wins(double value) => MarginAt(value).Benefit >= 0;
        List<double> values = search is { From: { } from, To: { } to }
            ? [.. Enumerable.Range(0, Steps).Select(step => from + ((to - from) * step / Steps)), to]
            : Widen(Wins);
        LookBetweenRivals(values, MarginAt);
        string[] warnings = !variants.IsBaseCase ? []
            : [.. HeldByBase.Below(variants.Model.Definition, search.Parameter)
                .Select(held => HeldByBase.Warning(held.Name, search.Parameter))];
        BreakEven Row(string rival, CostEffectiveWhen when, double? value = null, double? se = null, double? until = null) =>
            new(groups[group], variants.Model.Strategies[strategies[k]], rival, search.Parameter)
            {
                Base = start,
                Value = value,
                McSe = se,
                CostEffective = when,
                From = values[0],
                To = values[^1],
                IsAgainstAll = IsAgainstAll,
                Until = until,
                Warnings = warnings,
            };

        (double Low, double High)[] steps = [.. values.Zip(values.Skip(1)).Where(step => Wins(step.First) != Wins(step.Second))];
        double[] roots = [.. steps.Select(step => Root(value => MarginAt(value).Benefit, step.Low, step.High))];
        List<BreakEven> found = [];
        foreach (var (at, (low, high)) in steps.Index())
        {
            // Net benefit moves in small steps on the individual engine, so its slope is taken over some distance. Where it is a
            // straight line, as in a price, an end of the step serves, and saves a run.
            double root = roots[at], far = root - low < high - root ? high : low, rise = MarginAt(high).Benefit - MarginAt(low).Benefit;
            bool isStraight = root > low && root < high
                && Math.Abs(MarginAt(low).Benefit + (rise * (root - low) / (high - low)) - MarginAt(root).Benefit) <= 1e-9 * Math.Abs(rise);
            double near = isStraight ? far : root + (Math.CopySign(0.1, far - root) * (high - low));
            double slope = (MarginAt(near).Benefit - MarginAt(root).Benefit) / (near - root);

            // The rival is read on the losing side, since the decision may change at a jump.
            int towardsLoss = Wins(low) ? 1 : -1, next = at - towardsLoss;
            double losing = IsAgainstAll ? Math.Clamp(root + (towardsLoss * 1e-6 * (high - low)), low, high) : root;
            found.Add(Row(MarginAt(losing).Rival, Wins(low) ? CostEffectiveWhen.Below : CostEffectiveWhen.Above, root,
                slope == 0 ? null : MarginAt(root).McSe / Math.Abs(slope), next >= 0 && next < roots.Length ? roots[next] : null));
        }

        string rival = values.Select(value => MarginAt(value).Rival).Distinct().ToArray() is [var only] ? only : "the best other strategy";
        return found.Count > 0 ? found : [Row(rival, Wins(values[0]) ? CostEffectiveWhen.Always : CostEffectiveWhen.Never)];
    }

    // A strategy that loses to one rival and then to another comes closest where those two tie, and may be best around there.
    private static void LookBetweenRivals(List<double> values, Func<double, Margin> marginAt)
    {
        for (int k = values.Count - 1; k > 0; k--)
        {
            double low = values[k - 1], high = values[k];
            bool isOpen = marginAt(low).Benefit < 0 && marginAt(high).Benefit < 0 && marginAt(low).Rival != marginAt(high).Rival;
            for (int halving = 0; isOpen && halving < Halvings; halving++)
            {
                double middle = (low + high) / 2;
                (low, high) = marginAt(middle).Rival == marginAt(low).Rival ? (middle, high) : (low, middle);
                if (marginAt(middle).Benefit >= 0)
                {
                    values.Insert(k, middle);
                    isOpen = false;
                }
            }
        }
    }

    // Values on both sides of the base case, rising, out to the first change of decision or as far as the model allows.
    private List<double> Widen(Func<double, bool> wins)
    {
        double middle = start!.Value, size = middle == 0 ? 1 : Math.Abs(middle);
        List<double> values = [middle];
        bool[] ended = [false, false];
        for (int step = 0; step < Doublings && values.TrueForAll(value => wins(value) == wins(middle)); step++)
        {
            foreach (int side in Enumerable.Range(0, 2).Where(side => !ended[side]))
            {
                double inner = side == 0 ? values[0] : values[^1], outer = middle + (((2 * side) - 1) * size * Math.Pow(2, step - 2));
                ended[side] = !Allows(outer);
                for (int halving = 0; ended[side] && halving < Halvings && wins(inner) == wins(middle); halving++)
                {
                    double between = (inner + outer) / 2;
                    (inner, outer) = Allows(between) ? (between, outer) : (inner, between);
                }

                values.Insert(side * values.Count, ended[side] ? inner : outer);
            }
        }

        return values;
    }

    private double Root(Func<double, double> benefit, double low, double high)
    {
        // MathNet has one tolerance for both axes, so both are scaled to 1.
        double scale = Math.Abs(benefit(low)) + Math.Abs(benefit(high)), accuracy = variants.IsSimulated ? 1e-7 : 1e-11;
        double Value(double share) => share == 1 ? high : low + (share * (high - low));

        // An end that ties is the answer, unless the ties go on, in which case the search is for where they stop.
        bool startsTied = benefit(low) == 0 || benefit(high) == 0;
        if (startsTied && benefit(Value(benefit(low) == 0 ? 1e-6 : 1 - 1e-6)) < 0)
        {
            return benefit(low) == 0 ? low : high;
        }

        double Scaled(double share) => startsTied ? (benefit(Value(share)) >= 0 ? 1 : -1) : benefit(Value(share)) / scale;
        return Brent.TryFindRoot(Scaled, 0, 1, accuracy, 200, out double root) ? Value(root)
            : throw new ModelException(null,
                $"the decision changes with {search.Parameter} between {Phrase.Number(low)} and {Phrase.Number(high)}, "
                + "but the search did not settle; give a narrower range.");
    }

    private bool Allows(double value)
    {
        try
        {
            return !faulty.Contains(value) && At(value).Length > 0;
        }
        catch (ModelException)
        {
            faulty.Add(value);
            return false;
        }
    }

    private Margin[][] At(double value)
    {
        if (!tried.TryGetValue(value, out Margin[][]? margins))
        {
            variants.Expected = Math.Max(variants.Expected, tried.Count + 2);
            DecisionAnalysis analysis =
                variants.Run($"with {search.Parameter} at {Phrase.Number(value)}", () => variants.With(search.Parameter, value));
            Margin Of(GroupOutcomes group, int strategy)
            {
                int rival = variants.Analysis.Comparator is null
                    ? group.Best(analysis.Threshold, except: strategy)
                    : analysis.ComparatorPosition;
                double? se = group.BenefitIncrement(strategy, rival, analysis.Threshold).Estimate().McSe;
                return new(analysis.Strategies[rival], group.BenefitGap(strategy, rival, analysis.Threshold), se);
            }

            groups = analysis.Groups;
            tried[value] = margins = [.. analysis.Outcomes.Select(group => Array.ConvertAll(strategies, strategy => Of(group, strategy)))];
        }

        return margins;
    }

    private sealed record Margin(string Rival, double Benefit, double? McSe);
}
