using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using IndivCtstm.Evaluation;
using IndivCtstm.Planning;
using IndivCtstm.RandomNumbers;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>The patients who are simulated together: each one's row, weight, group and place among the draws.</summary>
internal sealed unsafe class Block
{
    private const int MostMasked = 4;

    private readonly RunPlan plan;
    private readonly KernelPlan kernel;
    private readonly Buffer<long> rows;
    private readonly Buffer<long> groups;
    private readonly Buffer<double> masks;
    private int copies;

    public Block(RunPlan plan, KernelPlan kernel, Arena arena)
    {
        (this.plan, this.kernel) = (plan, kernel);
        int size = kernel.BlockSize;
        rows = arena.Take<long>(size);
        groups = arena.Take<long>(size);
        Everyone = arena.Take<long>(size);
        Positions = arena.Take<uint>(size + Simd.Width);
        Population people = plan.Compiled.Population;
        Weights = people.Weights is null ? null : arena.Take<double>(size);
        Groups = people.Groups.Length > 1 ? groups : null;
        MaskedGroups = people is { Groups.Length: 1, Weights: null } or { Groups.Length: > MostMasked } ? 0 : people.Groups.Length;
        masks = arena.Take<double>(MaskedGroups * size);
        Number(0, size);
    }

    /// <summary>The position in the replicate of the first patient.</summary>
    public int First { get; private set; } = -1;

    public int Count { get; private set; }

    /// <summary>0, 1, 2 and so on.</summary>
    public Buffer<long> Everyone { get; }

    /// <summary>Each patient's position among the evaluator's rows; null if there is one row, or patient i has row i.</summary>
    public long* Rows { get; private set; }

    /// <summary>Null if all are 1.</summary>
    public double* Weights { get; }

    /// <summary>The first cell of each patient's group; null if there is one group.</summary>
    public long* Groups { get; }

    /// <summary>How many groups have a <see cref="Mask"/>: all if they are few, but none if everyone counts alike.</summary>
    public int MaskedGroups { get; }

    /// <summary>Each patient's place among the replicate's draws, as <see cref="Bits"/> bits in reverse order.</summary>
    public Buffer<uint> Positions { get; }

    public int Bits { get; private set; }

    /// <summary>Each patient's weight in a group, which is 0 outside it. A group's sum is quickest as a product with this.</summary>
    [MethodImpl(Simd.Inline)]
    public double* Mask(int group) => masks + (group * kernel.BlockSize);

    /// <summary>Some patients' positions among the evaluator's rows; null if there is one row, or lane i has row i.</summary>
    [MethodImpl(Simd.Inline)]
    public long* RowsOf(in Bucket who, Evaluator lanes, long* to) => lanes.RowCount == 1 ? null
        : Rows is not null ? (long*)who.Gather((double*)Rows, (double*)to)
        : who.IsEveryone ? null
        : who.Patients;

    [MethodImpl(Simd.Hot)]
    public void Take(int replicate, int first, int count, Evaluator lanes)
    {
        Population people = plan.Compiled.Population;

        // Copies of a row share what is computed for it, unless each has covariates of its own.
        bool shared = people.Rows < count && plan.Compiled.Covariates.Length == 0;
        lanes.SetRows(shared ? 0 : first % people.Rows, shared ? people.Rows : count);
        Rows = shared && people.Rows > 1 ? rows : null;
        if (first == First && count == Count && plan.CopiesIn(replicate) == copies)
        {
            return;
        }

        Number(Count, Simd.Padded(Count));
        (First, Count, copies) = (first, count, plan.CopiesIn(replicate));
        Bits = BitOperations.Log2((uint)plan.SizeOf(replicate) - 1) + 1;
        var (copy, row) = Math.DivRem(first, people.Rows);
        int[] ranks = kernel.RankOfRow, groupOf = people.GroupOf;
        long* rowOf = rows;
        uint* positions = Positions;
        for (int i = 0; ranks.Length == 1 && i < count; i += Vector128<uint>.Count)
        {
            (Vector128<uint>.Indices + Vector128.Create((uint)(first + i))).Store(positions + i);
        }

        for (int i = 0, each = copies; ranks.Length > 1 && i < count; i++)
        {
            rowOf[i] = row;
            positions[i] = (uint)((ranks[row] * each) + copy);
            (copy, row) = row + 1 == ranks.Length ? (copy + 1, 0) : (copy, row + 1);
        }

        Sobol.Reverse(positions, Bits, count);
        for (int i = 0, cells = plan.Layout.Cells; (Groups is not null || Weights is not null) && i < count; i++)
        {
            int group = groupOf[rowOf[i]];
            double weight = people.Weight((int)rowOf[i]);
            groups[i] = group * cells;
            if (Weights is not null)
            {
                Weights[i] = weight;
            }

            for (int masked = 0; masked < MaskedGroups; masked++)
            {
                Mask(masked)[i] = masked == group ? weight : 0;
            }
        }

        Simd.Pad(Everyone, count);
        Simd.Pad(rows, count);
        Simd.Pad(Positions, count);
    }

    private void Number(int from, int until)
    {
        for (int i = from; i < until; i++)
        {
            Everyone[i] = i;
        }
    }
}
