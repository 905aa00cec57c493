using System.Numerics;
using System.Runtime.CompilerServices;

namespace IndivCtstm;

/// <summary>The patients who are simulated together: each one's row, weight, group and place among the draws.</summary>
internal sealed unsafe class Block
{
    private readonly RunPlan plan;
    private readonly Course course;
    private readonly long* rows;
    private readonly long* groups;
    private int copies;

    public Block(RunPlan plan, Course course, Arena arena)
    {
        (this.plan, this.course) = (plan, course);
        int size = course.BlockSize;
        rows = arena.Take<long>(size);
        groups = arena.Take<long>(size);
        Everyone = arena.Take<long>(size);
        Positions = arena.Take<uint>(size + Simd.Width);
        Weights = plan.Compiled.Population.Weights is null ? null : arena.Take<double>(size);
    }

    /// <summary>The position in the replicate of the first patient.</summary>
    public int First { get; private set; } = -1;

    public int Count { get; private set; }

    /// <summary>0, 1, 2 and so on.</summary>
    public long* Everyone { get; }

    /// <summary>Each patient's position among the evaluator's rows; null if there is one row, or patient i has row i.</summary>
    public long* Rows { get; private set; }

    /// <summary>Null if all are 1.</summary>
    public double* Weights { get; }

    /// <summary>The first cell of each patient's group; null if there is one group.</summary>
    public long* Groups => plan.Compiled.Population.Groups.Length > 1 ? groups : null;

    /// <summary>Each patient's place among the replicate's draws, as <see cref="Bits"/> bits in reverse order.</summary>
    public uint* Positions { get; }

    public int Bits { get; private set; }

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

        (First, Count, copies) = (first, count, plan.CopiesIn(replicate));
        Bits = BitOperations.Log2((uint)plan.SizeOf(replicate) - 1) + 1;
        var (copy, row) = Math.DivRem(first, people.Rows);
        int[] ranks = course.RankOfRow, groupOf = people.GroupOf;
        for (int i = 0, cells = plan.Layout.Cells; i < count; i++)
        {
            Everyone[i] = i;
            rows[i] = row;
            groups[i] = groupOf[row] * cells;
            Positions[i] = Sobol.Reverse((uint)((ranks[row] * copies) + copy)) >> (32 - Bits);
            if (Weights is not null)
            {
                Weights[i] = people.Weights![row];
            }

            (copy, row) = row + 1 == ranks.Length ? (copy + 1, 0) : (copy, row + 1);
        }

        Simd.Pad(Everyone, count);
        Simd.Pad(rows, count);
        Simd.Pad(Positions, count);
    }
}

/// <summary>Patients of a block who have entered one state, and when.</summary>
internal unsafe struct Bucket
{
    public long* Patients;
    public double* Times;
    public int Count;

    /// <summary>Whether the patients are the whole block in order, so that their arrays need no gathering.</summary>
    public bool IsEveryone;

    public static Bucket New(Arena arena, int size) => new() { Patients = arena.Take<long>(size), Times = arena.Take<double>(size) };

    /// <summary>The patients' elements of one of the block's arrays.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly double* Gather(double* ofBlock, double* to) => IsEveryone ? ofBlock : Arrays.Gather(ofBlock, Patients, to, Count);

    /// <summary>Appends the patients of another bucket for whom a key has a value, with new times, and returns them.</summary>
    [MethodImpl(Simd.Apart)]
    public Bucket AddFrom(in Bucket source, double* keys, double key, Operand times)
    {
        long* from = source.Patients, patients = Patients + Count;
        double* to = Times + Count;
        nint added = 0, i = 0;
        if (Simd.IsWide)
        {
            for (; i + Wide.Count <= source.Count; i += Wide.Count)
            {
                Wide chosen = Wide.Equal(Wide.Load(keys + i), key);
                Wide.StoreChosen((double*)patients + added, chosen, Wide.Load((double*)from + i));
                added += Wide.StoreChosen(to + added, chosen, times.At<Wide>(i));
            }
        }

        for (; i < source.Count; i++)
        {
            patients[added] = from[i];
            to[added] = times[i];
            added += keys[i] == key ? 1 : 0;
        }

        Count += (int)added;
        return new() { Patients = patients, Times = to, Count = (int)added };
    }
}
