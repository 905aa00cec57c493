using System.Runtime.CompilerServices;
using IndivCtstm.Data;
using IndivCtstm.Expressions;
using IndivCtstm.Families;
using IndivCtstm.Faults;
using IndivCtstm.Vectors;

namespace IndivCtstm.Evaluation;

internal sealed unsafe partial class Evaluator
{
    private double[] values = new double[16];

    [MethodImpl(Simd.Hot)]
    private Operand Compute(Node node, Slot* slot)
    {
        bool overLanes = node.DependsOn(Dependence.Lane);
        int count = overLanes ? LaneCount : RowCount;
        Node[] arguments = node.Arguments;
        if (node.Op <= Op.If)
        {
            return Calculate(node, overLanes, slot, to: null);
        }

        switch (node.Op)
        {
            case Op.Constant:
                return Operand.Scalar(slot->Cell, node.Number);
            case Op.Drawn:
                return Operand.Scalar(slot->Cell, Draws[(int)node.Number]);
            case Op.Unmatched:
                return Operand.Scalar(slot->Cell, double.NaN);
            case Op.ByStrategy:
                return Read(arguments[Strategy], overLanes);
            case Op.Input when slots[node.Id].Kept is not null:
                return Merged(Arrays.Gather(slots[node.Id].Kept, present.Patients, ArrayOf(slot), count), slot);
            case Op.Check:
                Operand value = Read(arguments[0], overLanes);
                Rule rule = ((Requirement)node.Detail!).Rule;
                int bad = value.IsScalar ? (rule.Allows(value[0]) ? -1 : 0) : Simd.FirstOutside(value, count, rule.Least, rule.Most);
                bad = bad >= 0 && Counted is not null && node.DependsOn(Dependence.Time) ? FirstCountedOutside(value, rule) : bad;
                return bad < 0 ? value : throw Fault(node, bad);
            default:
                return ComputeRarer(node, slot, overLanes, count);
        }
    }

    [MethodImpl(Simd.Inline)]
    private Operand Read(Node node, bool overLanes) => overLanes ? this[node] : OverRows(node);

    [MethodImpl(Simd.Apart)]
    private Operand ComputeRarer(Node node, Slot* slot, bool overLanes, int count)
    {
        if (node.Op == Op.Column)
        {
            fixed (double* column = ((PatientColumn)node.Detail!).Values)
            {
                return count == 1 ? Operand.Scalar(slot->Cell, column[*rows]) : Arrays.Gather(column, rows, ArrayOf(slot), count);
            }
        }

        if (overLanes && node.Detail is Family line && PieceSearch.Suits(line, node.Arguments.Length - 1))
        {
            return new HazardLanes(this).Apply(
                line, node.Arguments.AsSpan(1), this[node.Arguments[0]], node.Op == Op.Inverse, ArrayOf(slot));
        }

        ReadOnlySpan<Operand> given = Operands(node.Arguments, overLanes);
        bool single = true;
        foreach (Operand operand in given)
        {
            single &= operand.IsScalar;
        }

        double* to = single ? slot->Cell : ArrayOf(slot);
        count = single ? 1 : count;
        if (node.Op == Op.Cumulative)
        {
            Own((Family)node.Detail!).Cumulative(given[1..], given[0], to, count);
        }
        else if (node.Op == Op.Inverse)
        {
            Own((Family)node.Detail!).Inverse(given[1..], given[0], to, count);
        }
        else if (node.Op == Op.Lookup)
        {
            ((BandedTable)node.Detail!).Read(given[0], given[1], to, count);
        }
        else
        {
            OneByOne(node, given, to, count);
        }

        Simd.Pad(to, count);
        return single ? Operand.Scalar(to, *to) : to;
    }

    private void OneByOne(Node node, ReadOnlySpan<Operand> given, double* to, int count)
    {
        ScalarFunction function = node.Detail is BandedTable table ? table.Find : node.Detail as ScalarFunction
            ?? throw new InvalidOperationException($"The engine did not supply an input that depends on {node.Depends}.");
        values = given.Length > values.Length ? new double[given.Length] : values;
        for (int i = 0; i < count; i++)
        {
            // Neighbours often have the same arguments, as rows that differ in some other column do.
            bool same = i > 0, known = true;
            for (int k = 0; k < given.Length; k++)
            {
                same &= values[k] == given[k][i];
                known &= !double.IsNaN(values[k] = given[k][i]);
            }

            to[i] = same ? to[i - 1] : known ? function(values.AsSpan(0, given.Length)) : double.NaN;
        }
    }
}
