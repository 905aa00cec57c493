using IndivCtstm.Families;
using IndivCtstm.Faults;

namespace IndivCtstm;

/// <summary>The distribution of the time to a transition. Parameters are on their natural scale, and named as in flexsurv.</summary>
public sealed partial class Survival
{
    internal Survival(string name, Family? family, Expr[] arguments, params (string Name, object Value)[] given) =>
        (Name, Family, Arguments, Given) = (name, family, arguments, given);

    /// <summary>The family's name in a model file.</summary>
    internal string Name { get; }

    /// <summary>Null for a fixed time and for a life table.</summary>
    internal Family? Family { get; }

    /// <summary>What the family computes with: formulas of the checked parameters, so that each is worked out only once.</summary>
    /// <remarks>They are part of a model's hash, so a released family keeps them, and their order.</remarks>
    internal Expr[] Arguments { get; }

    /// <summary>The parameters as the user gave them: each an expression, a list of them, or a word.</summary>
    internal (string Name, object Value)[] Given { get; }

    /// <summary>What is wrong with the shape of the parameters; reported when the model is built.</summary>
    internal string? Fault { get; init; }

    internal SurvivalKind Kind { get; init; }

    internal LookupTable? Table { get; init; }

    internal double UnitsPerYear { get; private set; } = 1;

    /// <summary>Whether it was fitted by relative survival, and so leaves out the general population's hazard.</summary>
    internal bool IsExcess { get; private set; }

    /// <summary>The curve that its hazard moves to, if any.</summary>
    internal Towards? Goal { get; private set; }

    /// <summary>The same distribution, with parameters fitted in another unit of time: 12 for months, 365.25 for days.</summary>
    public Survival InUnitsPerYear(double units)
    {
        var copy = (Survival)MemberwiseClone();
        copy.UnitsPerYear = units;
        return copy;
    }

    /// <summary>The same curve, with its hazard moving linearly to another's between two readings of its clock, in years.</summary>
    /// <remarks>
    /// Equal times make a switch. The other curve runs on the same clock, unless it is a life table. A cure fraction applies to this
    /// curve alone; a hazard ratio and a floor apply to the result.
    /// </remarks>
    public Survival Towards(Survival other, Expr from, Expr to)
    {
        ArgumentNullException.ThrowIfNull(other);
        ArgumentNullException.ThrowIfNull(from);
        ArgumentNullException.ThrowIfNull(to);
        var copy = (Survival)MemberwiseClone();
        copy.Goal = Goal is null && other.Goal is null
            ? new(other, from, to)
            : throw new ModelException(null, $"{this} is to move towards {other}, and one of them moves already; a curve may move once.");
        return copy;
    }

    /// <summary>The family and its parameters.</summary>
    public override string ToString()
    {
        IEnumerable<string> parts = Given.Select(given =>
            $"{given.Name} {(given.Value is Expr[] list ? $"[{string.Join<Expr>(", ", list)}]" : given.Value)}");
        return $"{Name}({string.Join(", ", parts)}){(UnitsPerYear == 1 ? "" : $", in time units of 1/{Phrase.Number(UnitsPerYear)} year")}"
            + (Goal is null ? "" : $", {Goal}");
    }

    internal Survival AsExcess()
    {
        var copy = (Survival)MemberwiseClone();
        copy.IsExcess = true;
        return copy;
    }

    internal static Survival Faulty(string name, string fault) => new(name, null, []) { Fault = fault };

    internal static Expr[] Numbered(Expr[] values, string name, Rule rule) =>
        [.. values.Select((value, i) => value.Checked($"item {Phrase.Number(i + 1)} of {name}", rule))];
}
