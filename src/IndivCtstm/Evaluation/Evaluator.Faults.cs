using IndivCtstm.Data;
using IndivCtstm.Expressions;
using IndivCtstm.Faults;

namespace IndivCtstm.Evaluation;

internal sealed unsafe partial class Evaluator
{
    /// <summary>
    /// Says which sample, strategy, patient and time a value belongs to, as in " in sample 17 (strategy "drug", patient 4)".
    /// </summary>
    /// <param name="depends">What the value depends on.</param>
    /// <param name="at">Its lane; or its row, for a value that is the same in all of a row's lanes.</param>
    public string Context(Dependence depends, int at)
    {
        if (depends == Dependence.None)
        {
            return "";
        }

        bool overLanes = depends.HasFlag(Dependence.Lane);
        Graph graph = model.Graph;
        List<string> parts = [$"strategy \"{model.Strategies[Strategy]}\""];
        if (overLanes && DescribeLane is not null)
        {
            parts.Add(DescribeLane(at));
        }
        else if (depends.HasFlag(Dependence.Row))
        {
            int row = RowCount == 1 ? 0 : overLanes && present.Rows is not null ? (int)present.Rows[at] : at;
            parts.Add(model.Population.Describe((int)rows[row]));
        }

        if (!overLanes && depends.HasFlag(Dependence.Cycle))
        {
            parts.Add("cycle 1");
        }

        foreach (var (input, words) in new[] { (graph.Cycle, "cycle"), (graph.StateCycle, "state_cycle"), (graph.EntryTime, "entry_time") })
        {
            if (
                overLanes
                && SlotOf(input)->ComputedAt == long.MaxValue
                && (input == graph.Cycle || (depends & input.Depends) == input.Depends))
            {
                parts.Add($"{words} {Phrase.Number(SlotOf(input)->Value[at])}");
            }
        }

        if (overLanes && (DescribeLane is not null || depends.HasFlag(Dependence.Time)))
        {
            parts.Add($"time {Phrase.Number(Time[at])}");
        }

        return $" in {(Sample == 0 ? "the base case" : $"sample {Phrase.Number(Sample)}")} ({string.Join(", ", parts)})";
    }

    private ModelException Fault(Node check, int at)
    {
        var wanted = (Requirement)check.Detail!;
        bool overLanes = check.DependsOn(Dependence.Lane);
        double value = Read(check.Arguments[0], overLanes)[at];

        // A probability that is the same in every cycle is bad from the first.
        string fault = wanted.Rule.Fault(wanted.What, value, Context(check.Depends | (wanted.Rule.IsPerCycle ? Dependence.Cycle : 0), at))!;
        return new(wanted.Place, double.IsNaN(value) ? $"{fault} {Cause(check.Arguments[0], overLanes, at)}".TrimEnd() : fault);
    }

    // Follows a value that is not a number down to the step that made it so.
    private string Cause(Node node, bool overLanes, int at)
    {
        double Value(Node part) => Read(part, overLanes)[at];
        string Shown(Node part) => part.IsText ? $"'{model.Graph.Texts[Value(part)]}'" : Phrase.Number(Value(part));
        Node[] parts = node.Op switch
        {
            Op.ByStrategy => [node.Arguments[Strategy]],
            Op.If => [node.Arguments[0], node.Arguments[Value(node.Arguments[0]) != 0 ? 1 : 2]],
            _ => node.Arguments,
        };
        if (Array.Find(parts, part => double.IsNaN(Value(part))) is { } inner)
        {
            return Cause(inner, overLanes, at);
        }

        var (sign, binding) = ExprPrinter.Notation(node.Op);
        return node.Detail switch
        {
            BandedTable table when node.Op == Op.Lookup =>
                $"Table \"{table.Name}\" is read at {Shown(parts[1])}, below its first band, which starts at "
                    + $"{Phrase.Number(table.Series[(int)Value(parts[0])].Starts[0])}.",
            BandedTable table =>
                $"Table \"{table.Name}\" has no rows for {string.Join(", ", parts.Select(Shown))}; "
                + $"it has them for {Phrase.List(table.Series.Select(series => series.Keys))}."
                + string.Concat(table.Keys.Select(key => ColumnWords.Cure(key.Name))),
            string levels => $"The value is {Shown(parts[0])}, and {levels}.",
            ScalarFunction { Target: IExplainsFaults function } => function.Explain([.. parts.Select(Value)]) ?? "",
            _ when node.Op > Op.If => "",
            _ =>
                $"It comes from {(binding > 0 && parts.Length == 2 ? $"{Shown(parts[0])} {sign} {Shown(parts[1])}" : $"{sign}({Shown(parts[0])})")}.",
        };
    }
}
