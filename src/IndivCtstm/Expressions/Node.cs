namespace IndivCtstm.Expressions;

/// <summary>What a value can change with. It is computed again only when one of these has changed.</summary>
[Flags]
internal enum Dependence
{
    None = 0,
    Sample = 1,
    Strategy = 2,

    /// <summary>The patient's columns or drawn covariates.</summary>
    Row = 4,

    /// <summary>Anything that differs between the stays or cycles of one patient. The flags below say what.</summary>
    Lane = 8,
    EntryTime = 16,
    Visits = 32,
    Since = 64,
    Cycle = 128,
    StateCycle = 256,

    /// <summary>The zero of the reset clock.</summary>
    Reset = 512,

    /// <summary>The present time, which runs on between moments.</summary>
    Time = 1_024,

    /// <summary>What an event or a set can change: a variable, a count of events, a fresh draw, or the time of the last moment.</summary>
    Variable = 2_048,
}

/// <summary>One step of a model's arithmetic, with names resolved. Equal steps are one node.</summary>
internal sealed class Node(int id, Op op, Node[] arguments, double number, object? detail, Dependence depends, bool isText)
{
    public int Id { get; } = id;

    public Op Op { get; } = op;

    public Node[] Arguments { get; } = arguments;

    /// <summary>A constant's value, or the position of a drawn parameter. A text is held as its code.</summary>
    public double Number { get; } = number;

    public object? Detail { get; } = detail;

    public Dependence Depends { get; } = depends;

    public bool IsText { get; } = isText;

    public int Depth { get; } = arguments.Length == 0 ? 0 : 1 + arguments.Max(argument => argument.Depth);

    /// <summary>How many times it is an argument of other nodes. Its graph counts them.</summary>
    public int Uses { get; set; }

    public bool IsConstant => Op == Op.Constant;

    /// <summary>The value before the rule for ties was applied to it.</summary>
    public Node Unsnapped => Op is Op.Snap or Op.SnapToWhole ? Arguments[0] : this;

    public bool Is(double constant) => IsConstant && Number == constant;

    public bool DependsOn(Dependence any) => (Depends & any) != 0;
}
