using System.Diagnostics;
using System.Runtime.CompilerServices;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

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
    public readonly double* Gather(double* ofBlock, double* to)
    {
        Debug.Assert(IsEveryone || Count == 0 || Patients[Simd.Padded(Count) - 1] == Patients[Count - 1], "The patients are not padded.");
        return IsEveryone ? ofBlock : Arrays.Gather(ofBlock, Patients, to, Count);
    }

    /// <summary>Appends the patients of another bucket for whom a key has a value, with new times, and returns them.</summary>
    /// <remarks>What it returns is padded, so that arrays can be gathered for it.</remarks>
    [MethodImpl(Simd.Inline)]
    public Bucket AddFrom(in Bucket source, double* keys, double key, Operand times)
    {
        var added = new Bucket { Patients = Patients + Count, Times = Times + Count };
        Count += added.Count = Arrays.Choose(keys, key, source.Patients, times, added.Patients, added.Times, source.Count);
        if (added.Count > 0)
        {
            Simd.Pad(added.Patients, added.Count);
            Simd.Pad(added.Times, added.Count);
        }

        return added;
    }
}
