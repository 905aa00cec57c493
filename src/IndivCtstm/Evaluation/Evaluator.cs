using System.Diagnostics;
using System.Runtime.CompilerServices;
using IndivCtstm.Expressions;
using IndivCtstm.Families;
using IndivCtstm.RandomNumbers;
using IndivCtstm.Vectors;

namespace IndivCtstm.Evaluation;

/// <summary>
/// Computes a model's nodes for one thread: for one sample and strategy, some rows of patients, and some lanes, each of
/// which is a stay or a cycle of one of those rows. A node is computed when first asked for, as a single value if its
/// arguments are single values, and is kept until something that it depends on changes.
/// </summary>
internal sealed unsafe partial class Evaluator
{
    private const int Levels = 16;
    private readonly CompiledModel model;
    private readonly Arena arena;

    // What depends on the lanes is in the slots of the present set of lanes, and everything else in these.
    private readonly Slot* slots;

    // For each combination of sample, strategy, row and lane: when any of them last changed.
    private readonly long* changedAt;
    private readonly Dictionary<Family, Family> ownFamilies = [];
    private readonly int capacity;
    private readonly long* rows;
    private Operand[] operands = new Operand[16];
    private LaneSet present;
    private LaneSet aside;
    private long now = 1;
    private long listings;
    private int firstRow = -1;

    /// <param name="model">The model.</param>
    /// <param name="arena">Holds the arrays.</param>
    /// <param name="capacity">The most rows, and the most lanes, at one time.</param>
    /// <param name="seed">The seed of the PSA draws.</param>
    public Evaluator(CompiledModel model, Arena arena, int capacity, long seed)
    {
        (this.model, this.arena, this.capacity) = (model, arena, capacity);
        slots = arena.Take<Slot>(model.Graph.Count);
        present = new() { Slots = slots, Count = 1 };
        changedAt = arena.Take<long>(Levels);
        new Span<long>(changedAt, Levels).Fill(now);
        rows = arena.Take<long>(capacity);
        Draws = new double[model.DrawCount];
        addresses = [.. model.Priors.Select(prior => Address.Of(seed).Then("parameter").Then(prior.Name))];
        evenPoints = Address.Of(seed).Then("evenly spread parameters");
        priorArguments = [.. model.Priors.Select(prior => new double[prior.Arguments.Length])];
    }

    public int Strategy { get; private set; }

    public int RowCount { get; private set; } = 1;

    public int LaneCount => present.Count;

    /// <summary>Whether calls are so many, and so wide, that families should work from tables.</summary>
    public bool HasManyLanes { get; init; }

    /// <summary>A node's value in each lane.</summary>
    public Operand this[Node node]
    {
        [MethodImpl(Simd.Hot)]
        get
        {
            Operand value = OverRows(node);
            return value.IsScalar || node.DependsOn(Dependence.Lane) || present.Rows is null ? value : Spread(node, value);
        }
    }

    public void SetStrategy(int strategy)
    {
        if (strategy != Strategy)
        {
            Strategy = strategy;
            Touch(Dependence.Strategy);
        }
    }

    /// <summary>Takes consecutive rows of the patients' table, going round to its top after its end.</summary>
    public void SetRows(int first, int count)
    {
        Debug.Assert(count <= capacity, $"{count} rows do not fit {capacity}.");
        if (first != firstRow || count != RowCount)
        {
            (firstRow, RowCount) = (first, count);
            for (int i = 0, row = first; i < count; i++, row = row + 1 == model.Population.Rows ? 0 : row + 1)
            {
                rows[i] = row;
            }

            Simd.Pad(rows, count);
            Touch(Dependence.Row);
        }
    }

    /// <summary>Starts on new lanes. Whatever they need must then be given to <see cref="Supply"/>.</summary>
    /// <param name="count">How many.</param>
    /// <param name="rowOfLane">Each lane's position among the rows, padded; null if there is one row, or lane i is row i.</param>
    [MethodImpl(Simd.Hot)]
    public void SetLanes(int count, long* rowOfLane = null)
    {
        Debug.Assert(count <= capacity, $"{count} lanes do not fit {capacity}.");
        present.Count = count;
        present.Rows = rowOfLane;
        Touch(Dependence.Lane);
        present.SetAt = now;
    }

    /// <summary>Puts the lanes aside with all that is known of them, and takes up those that were put aside before.</summary>
    /// <remarks>Those are good only for the rows that they were set on.</remarks>
    [MethodImpl(Simd.Hot)]
    public void SwapLanes()
    {
        aside.Slots = aside.Slots is null ? arena.Take<Slot>(model.Graph.Count) : aside.Slots;
        (present, aside) = (aside, present);
        for (int level = 0; level < (int)Dependence.Lane; level++)
        {
            changedAt[level | (int)Dependence.Lane] = Math.Max(changedAt[level], present.SetAt);
        }
    }

    /// <summary>Gives an input its values, over the lanes or the rows as it depends on. They are not copied.</summary>
    [MethodImpl(Simd.Hot)]
    public void Supply(Node input, Operand values)
    {
        SlotOf(input)->Value = values;
        SlotOf(input)->ComputedAt = long.MaxValue;
        if (!input.DependsOn(Dependence.Lane))
        {
            Touch(Dependence.Row);
        }
    }

    /// <summary>A node's value in each row. For one that depends on the lane, its value in each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public Operand OverRows(Node node)
    {
        Slot* slot = SlotOf(node);
        return slot->ComputedAt >= changedAt[(int)node.Depends & (Levels - 1)] ? slot->Value : Refresh(node, slot);
    }

    /// <summary>The values of some nodes in each lane, or in each row, good until the next call.</summary>
    [MethodImpl(Simd.Hot)]
    public Span<Operand> Operands(ReadOnlySpan<Node> nodes, bool overLanes = true)
    {
        operands = nodes.Length > operands.Length ? new Operand[nodes.Length] : operands;
        long turn = ++listings;
        for (int k = 0; k < nodes.Length; k++)
        {
            Operand value = OverRows(nodes[k]);
            operands[k] = value.IsScalar || !overLanes ? value : this[nodes[k]];
        }

        // Computing a node may have used the list too. All are computed now.
        return turn == listings ? operands.AsSpan(0, nodes.Length) : Operands(nodes, overLanes);
    }

    /// <summary>Makes every check that does not need a stay or a cycle, for the current sample, strategy and rows.</summary>
    [MethodImpl(Simd.Hot)]
    public void CheckAll()
    {
        foreach (Guard guard in model.Guards)
        {
            if (guard.Strategies?[Strategy] ?? true)
            {
                OverRows(guard.Check);
            }
        }
    }

    /// <summary>The instance of a family that this thread may use.</summary>
    [MethodImpl(Simd.Inline)]
    public Family Own(Family family) => !family.KeepsState ? family
        : ownFamilies.TryGetValue(family, out Family? own) ? own
        : ownFamilies[family] = HasManyLanes ? family.ForManyLanes() : family.ForOneThread();

    [MethodImpl(Simd.Inline)]
    private void Touch(Dependence level)
    {
        now++;
        for (int levels = (int)level; levels < Levels; levels = (levels + 1) | (int)level)
        {
            changedAt[levels] = now;
        }
    }

    [MethodImpl(Simd.Hot)]
    private Operand Spread(Node node, Operand overRows)
    {
        Slot* slot = present.Slots + node.Id;
        if (slot->SpreadAt < changedAt[Levels - 1])
        {
            slot->Spread = Arrays.Gather(overRows.Data, present.Rows, slot->Spread is null ? NewArray() : slot->Spread, LaneCount);
            slot->SpreadAt = now;
        }

        return slot->Spread;
    }

    [MethodImpl(Simd.Apart)]
    private Operand Refresh(Node node, Slot* slot)
    {
        var (arrays, terms) = (sparesInUse, termCount);
        try
        {
            slot->Value = Compute(node, slot);
        }
        finally
        {
            (sparesInUse, termCount) = (arrays, terms);
        }

        slot->ComputedAt = now;
        return slot->Value;
    }

    [MethodImpl(Simd.Inline)]
    private Slot* SlotOf(Node node) => (node.DependsOn(Dependence.Lane) ? present.Slots : slots) + node.Id;

    [MethodImpl(Simd.Inline)]
    private double* ArrayOf(Slot* slot) => slot->Array is null ? slot->Array = NewArray() : slot->Array;

    private double* NewArray() => arena.Take<double>(capacity);

    private struct LaneSet
    {
        public Slot* Slots;
        public int Count;
        public long* Rows;
        public long* Patients;
        public long SetAt;
    }

    private struct Slot
    {
        public fixed double Cell[Simd.Width];
        public Operand Value;
        public long ComputedAt;
        public double* Array;
        public double* Spread;
        public long SpreadAt;
        public double* Kept;

        // Keeps the next slot's cell on a cache line of its own.
        public fixed long Padding[1];
    }
}
