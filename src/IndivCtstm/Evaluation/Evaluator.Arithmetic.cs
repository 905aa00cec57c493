using System.Runtime.CompilerServices;
using IndivCtstm.Expressions;
using IndivCtstm.Vectors;

namespace IndivCtstm.Evaluation;

// Formulas. A step that only one other reads is not kept: it is worked out in a spare array, which stays in the cache, and a chain of
// sums and multiples takes one sweep. Both round just as the steps would one by one.
internal sealed unsafe partial class Evaluator
{
    private double*[] spares = [];
    private int sparesInUse;
    private Term[] terms = new Term[16];
    private int termCount;

    /// <summary>The position of each lane among the rows, padded; null if there is one row, or lane i is row i.</summary>
    public long* LaneRows => present.Rows;

    /// <summary>One of some arrays to work in, good until a node is next computed.</summary>
    [MethodImpl(Simd.Inline)]
    public double* Spare(int which) => sparesInUse + which < spares.Length ? spares[sparesInUse + which] : NewSpare(sparesInUse + which);

    // Keeping a step pays only if it can outlast its reader. What patients carry changes too often for that.
    [MethodImpl(Simd.Inline)]
    private static bool IsPassing(Node step, Node reader) => step.Uses == 1 && step.Op <= Op.If && (step.Depends == reader.Depends
        || (step.DependsOn(Dependence.Variable) && step.DependsOn(Dependence.Time) == reader.DependsOn(Dependence.Time)));

    // The result is put in the given array or, with none, in the slot. It may also be an argument that is kept.
    [MethodImpl(Simd.Apart)]
    private Operand Calculate(Node node, bool overLanes, Slot* slot, double* to)
    {
        Node[] arguments = node.Arguments;
        if (node.Op <= Op.Subtract && arguments[0].Op <= Op.Subtract && IsPassing(arguments[0], node))
        {
            return Sum(node, overLanes, slot, to);
        }

        Operand a = Argument(arguments[0], node, overLanes);
        if (node.Op == Op.If && a.IsScalar && node.DependsOn(Dependence.Variable) && !double.IsNaN(a[0]))
        {
            Node taken = arguments[a[0] != 0 ? 1 : 2];
            return IsPassing(taken, node) ? Calculate(taken, overLanes, slot, to) : this[taken];
        }

        Operand b = arguments.Length > 1 ? Argument(arguments[1], node, overLanes) : a;
        Operand c = arguments.Length > 2 ? Argument(arguments[2], node, overLanes) : a;
        if (a.IsScalar && b.IsScalar && c.IsScalar)
        {
            return Operand.Scalar(to is null ? slot->Cell : to, Arithmetic.Apply(node.Op, a[0], b[0], c[0]));
        }

        to = to is null ? ArrayOf(slot) : to;
        int count = overLanes ? LaneCount : RowCount;
        return node.DependsOn(Dependence.Time | Dependence.Variable)
            ? Elementwise.ApplyQuickly(node.Op, a, b, c, to, count)
            : Elementwise.Apply(node.Op, a, b, c, to, count);
    }

    [MethodImpl(Simd.Inline)]
    private Operand Argument(Node step, Node reader, bool overLanes) =>
        IsPassing(step, reader) ? Passing(step, overLanes) : Read(step, overLanes);

    [MethodImpl(Simd.Apart)]
    private Operand Passing(Node step, bool overLanes)
    {
        double* to = Spare(0);
        int held = ++sparesInUse;
        Operand value = Calculate(step, overLanes, null, to);
        sparesInUse = held;
        return value;
    }

    [MethodImpl(Simd.Apart)]
    private Operand Sum(Node sum, bool overLanes, Slot* slot, double* to)
    {
        int first = termCount;
        AddTerms(sum, overLanes, first);
        int count = termCount - first;
        termCount = first;
        if (count == 1 && terms[first].Values is null)
        {
            return Operand.Scalar(to is null ? slot->Cell : to, terms[first].Factor);
        }

        to = to is null ? ArrayOf(slot) : to;
        fixed (Term* all = &terms[first])
        {
            Simd.Run(new Summing(all, all + count, to), overLanes ? LaneCount : RowCount);
        }

        return to;
    }

    [MethodImpl(Simd.Apart)]
    private void AddTerms(Node sum, bool overLanes, int first)
    {
        if (sum.Arguments[0].Op <= Op.Subtract && IsPassing(sum.Arguments[0], sum))
        {
            AddTerms(sum.Arguments[0], overLanes, first);
        }
        else
        {
            AddTerm(sum.Arguments[0], sum, 1, overLanes, first);
        }

        AddTerm(sum.Arguments[1], sum, sum.Op == Op.Add ? 1 : -1, overLanes, first);
    }

    [MethodImpl(Simd.Apart)]
    private void AddTerm(Node term, Node sum, double factor, bool overLanes, int first)
    {
        // A multiple of a column is taken apart too, so that the column is copied to the lanes once for all the sums that read it.
        Node? multiplier = term.Op == Op.Multiply ? term.Arguments[0] : null;
        Operand value;
        if (multiplier is not null && !multiplier.DependsOn(Dependence.Row | Dependence.Lane)
            && (IsPassing(term, sum) || (overLanes && !term.DependsOn(Dependence.Lane))))
        {
            factor *= OverRows(multiplier)[0];
            value = IsPassing(term, sum) ? Argument(term.Arguments[1], term, overLanes) : this[term.Arguments[1]];
        }
        else
        {
            value = Argument(term, sum, overLanes);
        }

        if (value.IsScalar && termCount == first + 1 && terms[first].Values is null)
        {
            terms[first].Factor += factor * value[0];
        }
        else if (!value.IsScalar || termCount == first || factor * value[0] != 0)
        {
            if (termCount == terms.Length)
            {
                terms = [.. terms, .. terms];
            }

            terms[termCount++] = value.IsScalar ? new() { Factor = factor * value[0] } : new() { Factor = factor, Values = value.Data };
        }
    }

    private double* NewSpare(int which)
    {
        var more = new double*[which + 1];
        for (int k = 0; k <= which; k++)
        {
            more[k] = k < spares.Length ? spares[k] : NewArray();
        }

        spares = more;
        return more[which];
    }

    /// <summary>A multiple of some values; or, with none, a number.</summary>
    private struct Term
    {
        public double Factor;
        public double* Values;
    }

    private readonly struct Summing(Term* first, Term* end, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V sum = -0.0;
            for (Term* term = first; term < end; term++)
            {
                sum += term->Values is null ? term->Factor : V.Load(term->Values + i) * term->Factor;
            }

            V.Store(to + i, sum);
        }
    }
}
