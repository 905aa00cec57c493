using System.Runtime.CompilerServices;
using IndivCtstm.Expressions;
using IndivCtstm.Families;
using IndivCtstm.Vectors;

namespace IndivCtstm.Evaluation;

/// <summary>The lanes in which a hazard is worked out: all of an evaluator's, or some of them side by side.</summary>
/// <param name="all">The evaluator.</param>
/// <param name="picked">The positions of those lanes, padded; null for all.</param>
/// <param name="count">How many are picked.</param>
internal readonly unsafe struct HazardLanes(Evaluator all, long* picked, int count)
{
    public HazardLanes(Evaluator all)
        : this(all, null, 0)
    {
    }

    public int Count => picked is null ? all.LaneCount : count;

    /// <summary>A node's values, good until these lanes or their evaluator are next used.</summary>
    public Operand this[Node node]
    {
        [MethodImpl(Simd.Inline)]
        get => Picked(all[node], 0);
    }

    [MethodImpl(Simd.Inline)]
    public static implicit operator HazardLanes(Evaluator all) => new(all);

    /// <summary>Multiplies some values by a node's, at a time in each lane.</summary>
    public void MultiplyAt(Node factor, Operand time, double* values, double* scratch)
    {
        Operand present = all.Time;
        if (picked is not null)
        {
            Arrays.Scatter(time, picked, Arrays.Copy(present, scratch, all.LaneCount), Count);
            Simd.Pad(scratch, all.LaneCount);
        }

        all.SetTime(picked is null ? time : scratch);
        Elementwise.Apply(Op.Multiply, values, this[factor], values, Count);
        all.SetTime(present);
    }

    /// <summary>A family's cumulative hazard, or its inverse.</summary>
    [MethodImpl(Simd.Hot)]
    public double* Apply(Family family, ReadOnlySpan<Node> arguments, Operand given, bool isInverse, double* to)
    {
        if (PieceSearch.Suits(family, arguments.Length))
        {
            return Search(arguments, given, isInverse, to);
        }

        Span<Operand> operands = all.Operands(arguments);
        for (int k = 0; picked is not null && k < operands.Length; k++)
        {
            operands[k] = Picked(operands[k], k);
        }

        if (isInverse)
        {
            all.Own(family).Inverse(operands, given, to, Count);
        }
        else
        {
            all.Own(family).Cumulative(operands, given, to, Count);
        }

        return to;
    }

    [MethodImpl(Simd.Apart)]
    private double* Search(ReadOnlySpan<Node> arguments, Operand given, bool isInverse, double* to)
    {
        bool isByRow = all.LaneRows is not null;
        foreach (Node argument in arguments)
        {
            isByRow &= !argument.DependsOn(Dependence.Lane);
        }

        Span<Operand> operands = all.Operands(arguments, overLanes: !isByRow);
        long* rows = isByRow ? (long*)Picked((double*)all.LaneRows, 0).Data : picked;
        if (rows is null)
        {
            rows = (long*)all.Spare(0);
            for (int i = 0; i < Simd.Padded(Count); i++)
            {
                rows[i] = i;
            }
        }

        PieceSearch.Run(operands, rows, given, isInverse, (long*)all.Spare(1), to, Count);
        return to;
    }

    [MethodImpl(Simd.Inline)]
    private Operand Picked(Operand values, int spare) =>
        picked is null || values.IsScalar ? values : Arrays.Gather(values.Data, picked, all.Spare(spare), Count);
}
