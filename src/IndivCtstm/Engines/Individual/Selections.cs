using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>Sets the evaluator's lanes to some of a block's patients, and keeps a stack of the subsets that a moment works on.</summary>
internal sealed unsafe class Selections(Evaluator lanes, Block block, Arena arena, int size)
{
    private readonly List<Bucket> stack = [];
    private Buffer<long> laneRows = arena.Take<long>(size), rowsAside = arena.Take<long>(size);

    // Whose values the evaluator has: in its present lanes, and in those that it has put aside.
    private Bucket present, aside;

    /// <summary>The subsets in use. Setting it back frees the later ones.</summary>
    public int Depth { get; set; }

    /// <summary>The patient in one of the present lanes.</summary>
    public long PatientAt(int lane) => present.Patients[lane];

    /// <summary>An empty bucket, until <see cref="Depth"/> is set back.</summary>
    [MethodImpl(Simd.Hot)]
    public Bucket Push()
    {
        if (Depth == stack.Count)
        {
            stack.Add(Bucket.New(arena, size));
        }

        long* reused = stack[Depth].Patients;
        (present.Count, aside.Count) = (present.Patients == reused ? 0 : present.Count, aside.Patients == reused ? 0 : aside.Count);
        return stack[Depth++];
    }

    /// <summary>Those of some patients for whom a key has a value, at some times.</summary>
    [MethodImpl(Simd.Hot)]
    public Bucket Those(in Bucket who, double* keys, double key, Operand times) => Push().AddFrom(who, keys, key, times);

    /// <summary>The same at their own times; the bucket itself if that is all of them.</summary>
    [MethodImpl(Simd.Hot)]
    public Bucket Those(in Bucket who, Operand keys, double key) =>
        Simd.FirstOutside(keys, who.Count, key, key) < 0 ? who : keys.IsScalar ? default : Those(who, keys.Data, key, who.Times);

    /// <summary>Makes the lanes those patients at their times, unless they are already.</summary>
    [MethodImpl(Simd.Inline)]
    public void Select(in Bucket who)
    {
        if (who.Patients != present.Patients || present.Count == 0)
        {
            SelectOthers(who);
        }
    }

    /// <summary>The same for a bucket that is not from the stack, and may have been filled anew.</summary>
    [MethodImpl(Simd.Hot)]
    public void SelectAfresh(in Bucket who)
    {
        present.Count = aside.Count = 0;
        SelectOthers(who);
    }

    // An event happens to a few, and the next is tried on everyone again. So what is known of the many is kept while the few are seen to.
    [MethodImpl(Simd.Apart)]
    private void SelectOthers(in Bucket who)
    {
        bool isAside = who.Patients == aside.Patients && aside.Count > 0;
        int most = Math.Max(present.Count, aside.Count);
        if (isAside || (2 * who.Count <= most) == (present.Count == most))
        {
            lanes.SwapLanes();
            (present, aside, laneRows, rowsAside) = (aside, present, rowsAside, laneRows);
        }

        if (!isAside)
        {
            present = who;
            lanes.SetLanes(who.Count, block.RowsOf(who, lanes, laneRows));
            lanes.SetPatients(who.Patients);
            lanes.SetTime(who.Times);
        }
    }
}
