using System.Runtime.CompilerServices;
using IndivCtstm.Expressions;
using IndivCtstm.Planning;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>Adds values and moves to a unit's tally, each patient with their weight and in their group.</summary>
internal sealed unsafe class Ledger(RunPlan plan, Block block, Arena arena, int size)
{
    private readonly Layout layout = plan.Layout;
    private readonly TimeGrid grid = new(plan.Settings.Times);
    private readonly Buffer<int> tallies = arena.Take<int>(size);
    private readonly Buffer<double> weighted = arena.Take<double>(size);
    private readonly Buffer<long> cells = arena.Take<long>(size);
    private readonly Operand one = arena.Scalar(1);
    private readonly Buffer<double> masks = arena.Take<double>((block.MaskedGroups + 1) * size);
    private readonly double*[] openMasks = new double*[block.MaskedGroups];

    public double* Sums { get; set; }

    /// <summary>The outcomes of each patient in the block, if they are wanted.</summary>
    public double[][]? Patients { get; set; }

    /// <summary>Starts on the stays that are about to be paid for.</summary>
    [MethodImpl(Simd.Hot)]
    public void Open(in Bucket who)
    {
        for (int group = 0; group < openMasks.Length; group++)
        {
            openMasks[group] = who.Gather(block.Mask(group), masks + ((group + 1) * size));
        }
    }

    /// <summary>The open stays' weights in one of the <see cref="Block.MaskedGroups"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public double* OpenMask(int group) => openMasks[group];

    /// <summary>Adds a * b for each of the open stays to an outcome in a state.</summary>
    [MethodImpl(Simd.Hot)]
    public void Pay(int outcome, bool discounted, int state, in Bucket who, Operand a, Operand b)
    {
        AddToOpen(layout.Value(outcome, discounted, state), who, a, b);
        for (int i = 0; Patients is not null && i < who.Count; i++)
        {
            Patients[who.Patients[i]][Layout.Total(outcome, discounted)] += a[i] * b[i];
        }
    }

    /// <summary>The cells of a patient's group.</summary>
    [MethodImpl(Simd.Inline)]
    public double* SumsOf(long patient) => block.Groups is null ? Sums : Sums + block.Groups[patient];

    [MethodImpl(Simd.Inline)]
    public double WeightOf(long patient) => block.Weights is null ? 1 : block.Weights[patient];

    /// <summary>Adds a * b for each of the open stays to any cell.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddToOpen(int cell, in Bucket who, Operand a, Operand b)
    {
        if (openMasks.Length == 0)
        {
            Add(cell, who, a, b);
            return;
        }

        var (factor, values) = Product(a, b, who.Count);
        for (int group = 0; group < openMasks.Length; group++)
        {
            Sums[cell + (group * layout.Cells)] += factor * Simd.Dot(values, openMasks[group], who.Count);
        }
    }

    public void Count(int cell, in Bucket who) => Add(cell, who, one, one);

    [MethodImpl(Simd.Hot)]
    public void Add(int cell, in Bucket who, Operand a, Operand b)
    {
        double* weights = block.Weights;
        long* groups = block.Groups, patients = who.Patients;
        if (groups is null && weights is null)
        {
            Sums[cell] += a.IsScalar && b.IsScalar ? a[0] * b[0] * who.Count : Simd.Dot(a, b, who.Count);
            return;
        }

        if (openMasks.Length > 0)
        {
            var (factor, each) = Product(a, b, who.Count);
            for (int group = 0; group < openMasks.Length; group++)
            {
                Sums[cell + (group * layout.Cells)] += factor * Simd.Dot(each, who.Gather(block.Mask(group), masks), who.Count);
            }

            return;
        }

        double* sums = Sums + cell, values = Elementwise.Apply(Op.Multiply, a, b, weighted, who.Count);
        for (long* end = patients + who.Count; patients < end; patients++)
        {
            sums[groups is null ? 0 : groups[*patients]] += weights is null ? *values++ : *values++ * weights[*patients];
        }
    }

    /// <summary>Notes each move against the first of the run's times that comes at or after it.</summary>
    [MethodImpl(Simd.Apart)]
    public void Move(int from, int to, in Bucket who)
    {
        long* at = grid.Positions(who.Times, cells, who.Count), groups = block.Groups, patients = who.Patients;
        double* leaving = Sums + layout.Occupancy(0, from), arriving = Sums + layout.Occupancy(0, to), weights = block.Weights;
        int count = who.Count;
        if (groups is null && weights is null && count > 2 * layout.Times)
        {
            // Many moves fall on one time, and each addition waits for the one before. Whole numbers make the wait shortest.
            int* counts = tallies;
            for (int i = 0; i < count; i++)
            {
                counts[at[i]]++;
            }

            for (int time = 0, times = layout.Times; time < times; time++)
            {
                leaving[time] -= counts[time];
                arriving[time] += counts[time];
            }

            new Span<int>(counts, layout.Times + 1).Clear();
            return;
        }

        for (int i = 0; i < count; i++)
        {
            long cell = at[i] + (groups is null ? 0 : groups[patients[i]]);
            double weight = weights is null ? 1 : weights[patients[i]];
            leaving[cell] -= weight;
            arriving[cell] += weight;
        }
    }

    /// <summary>Turns the unit's moves into the numbers in each state.</summary>
    [MethodImpl(Simd.Apart)]
    public void Finish()
    {
        for (int group = 0; group < plan.UnitCells; group += layout.Cells)
        {
            for (int state = 0; state < plan.Compiled.States.Length; state++)
            {
                double* cell = Sums + group + layout.Occupancy(0, state), end = cell + layout.Times;
                double present = 0;

                // Four at a time, so that only one addition in four waits for the one before.
                for (; cell + 4 <= end; cell += 4)
                {
                    double one = cell[0], two = one + cell[1], three = two + cell[2], four = three + cell[3];
                    cell[0] = present + one;
                    cell[1] = present + two;
                    cell[2] = present + three;
                    cell[3] = present += four;
                }

                for (; cell < end; cell++)
                {
                    *cell = present += *cell;
                }

                *end = 0;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private (double Factor, Operand Values) Product(Operand a, Operand b, int count) =>
        a.IsScalar ? (a[0], b) : b.IsScalar ? (b[0], a) : (1, (Operand)Elementwise.Apply(Op.Multiply, a, b, weighted, count));
}
