using IndivCtstm.Faults;

namespace IndivCtstm.Expressions;

/// <summary>All the nodes of one model. It shares equal nodes and folds constants as they are added.</summary>
internal sealed class Graph
{
    private readonly Dictionary<Node, Node> known = new(new SameStep());

    public Graph()
    {
        EntryTime = Input(Dependence.Lane | Dependence.EntryTime);
        ResetOrigin = Input(Dependence.Lane | Dependence.Reset);
        Cycle = Input(Dependence.Lane | Dependence.Cycle);
        StateCycle = Input(Dependence.Lane | Dependence.StateCycle);
        Time = Input(Dependence.Lane | Dependence.Time);
        StateTime = Apply(Op.Subtract, Time, ResetOrigin);
        Moment = Input(Dependence.Lane | Dependence.Variable);
        Uniform = Input(Dependence.Lane | Dependence.Variable);
    }

    public int Count => known.Count;

    public TextCodes Texts { get; } = new();

    public Node EntryTime { get; }

    /// <summary>The model time at which the reset clock showed 0. Only the cohort engine tells it from <see cref="EntryTime"/>.</summary>
    public Node ResetOrigin { get; }

    public Node Cycle { get; }

    public Node StateCycle { get; }

    /// <summary>The present model time.</summary>
    public Node Time { get; }

    public Node StateTime { get; }

    /// <summary>The model time of the last transition or event, from which hazards go on.</summary>
    public Node Moment { get; }

    /// <summary>The uniform draw of the variable that is being given a value.</summary>
    public Node Uniform { get; }

    /// <summary>Each comes after its arguments.</summary>
    public IEnumerable<Node> Nodes => known.Keys.OrderBy(node => node.Id);

    /// <summary>A node and all that it is made of, as far as they depend on something.</summary>
    public static List<Node> PartsOf(Node whole, Dependence on)
    {
        List<Node> parts = whole.DependsOn(on) ? [whole] : [];
        HashSet<Node> seen = [whole];
        for (int k = 0; k < parts.Count; k++)
        {
            parts.AddRange(Array.FindAll(parts[k].Arguments, argument => argument.DependsOn(on) && seen.Add(argument)));
        }

        return parts;
    }

    /// <summary>The ids of the nodes whose values change with an input.</summary>
    public int[] Readers(Node input)
    {
        var reads = new bool[Count];
        reads[input.Id] = true;
        return [.. Nodes.Where(node => Array.Exists(node.Arguments, argument => reads[argument.Id]) && (reads[node.Id] = true))
            .Select(node => node.Id)];
    }

    /// <summary>A node with some of its parts replaced. Only those that depend on <paramref name="on"/> are offered.</summary>
    public Node Substitute(Node whole, Dependence on, Func<Node, Node?> replacement)
    {
        var done = new Dictionary<Node, Node>();
        Node Of(Node node) => done.GetValueOrDefault(node, node);
        foreach (Node node in PartsOf(whole, on).OrderBy(node => node.Id))
        {
            done[node] = replacement(node) ?? (node.Op == Op.Input ? node : Rebuild(node, Array.ConvertAll(node.Arguments, Of)));
        }

        return Of(whole);
    }

    /// <summary>The same step on other arguments.</summary>
    public Node Rebuild(Node node, Node[] arguments) => node.Op <= Op.If
        ? Apply(node.Op, arguments)
        : Add(node.Op, arguments, node.Detail, node.Number, node.Depends & (Dependence.Strategy | Dependence.Lane), node.IsText);

    public Node Constant(double value) => Add(Op.Constant, [], number: value);

    public Node Text(string text) => Add(Op.Constant, [], number: Texts.Code(text), isText: true);

    /// <summary>A new value that an engine supplies.</summary>
    public Node Input(Dependence depends) => Add(Op.Input, [], number: Count, depends: depends);

    /// <summary>Arithmetic on nodes.</summary>
    public Node Apply(Op op, params Node[] arguments)
    {
        Node first = arguments[0], last = arguments[^1];
        bool isText = op == Op.If && (arguments[1].IsText || last.IsText);
        if (Array.TrueForAll(arguments, argument => argument.IsConstant))
        {
            double value = Arithmetic.Apply(op, first.Number, arguments.Length > 1 ? arguments[1].Number : 0, last.Number);

            // A step that gives no number is kept, so that the fault can be traced to it.
            if (!double.IsNaN(value))
            {
                return Add(Op.Constant, [], number: value, isText: isText);
            }
        }

        return op switch
        {
            Op.Add or Op.Subtract when last.Is(0) => first,
            Op.Multiply or Op.Divide or Op.Power when last.Is(1) => first,
            Op.Add when first.Is(0) => last,
            Op.Multiply when first.Is(1) => last,
            Op.If when first.IsConstant && !double.IsNaN(first.Number) => first.Number != 0 ? arguments[1] : last,
            _ => Add(op, arguments, isText: isText),
        };
    }

    public Node Add(Op op, Node[] arguments, object? detail = null, double number = 0, Dependence depends = 0, bool isText = false)
    {
        foreach (Node argument in arguments)
        {
            depends |= argument.Depends;
        }

        var node = new Node(Count, op, arguments, number, detail, depends, isText);
        if (Count >= Limits.ExpressionNodes || node.Depth > Limits.ExpressionDepth + Limits.Steps)
        {
            throw new ModelException(null,
                $"the model's expressions pass the limit of {Phrase.Count(Limits.ExpressionNodes)} steps in all, "
                + $"or of {Limits.ExpressionDepth} levels of nesting, counting the parameters that they read.");
        }

        if (!known.TryAdd(node, node))
        {
            return known[node];
        }

        Array.ForEach(arguments, argument => argument.Uses++);
        return node;
    }

    private sealed class SameStep : IEqualityComparer<Node>
    {
        public bool Equals(Node? a, Node? b) =>
            a!.Op == b!.Op && a.Depends == b.Depends && a.Number.Equals(b.Number) && a.IsText == b.IsText && Equals(a.Detail, b.Detail)
            && a.Arguments.AsSpan().SequenceEqual(b.Arguments);

        public int GetHashCode(Node node)
        {
            int hash = ((int)node.Op * 31) + node.Number.GetHashCode() + (node.Detail?.GetHashCode() ?? 0);
            foreach (Node argument in node.Arguments)
            {
                hash = (hash * 1_000_003) + argument.Id;
            }

            return hash;
        }
    }
}
