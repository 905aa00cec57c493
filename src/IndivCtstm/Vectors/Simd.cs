using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace IndivCtstm.Vectors;

/// <summary>One sweep over arrays, written for a single vector of lanes.</summary>
internal interface IPass
{
    void At<V>(nint i)
        where V : struct, ILanes<V>;
}

/// <summary>Runs passes at the widest vector that the machine has.</summary>
/// <remarks>
/// A pass runs over whole vectors. Every array is therefore padded to <see cref="Width"/>, with copies of its last lane:
/// stale values there could make an iteration run longer, and so make results depend on what a thread did before.
/// </remarks>
internal static unsafe class Simd
{
    /// <summary>The most lanes in any vector.</summary>
    public const int Width = 8;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Optimised from the first call: unoptimised vector code is too slow even for a short run.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>A large piece of a kernel, kept apart so that the compiler does not run out of room to inline its parts.</summary>
    public const MethodImplOptions Apart = MethodImplOptions.NoInlining | Hot;

    public static bool IsWide
    {
        [MethodImpl(Inline)]
        get => Vector512.IsHardwareAccelerated && Avx512F.IsSupported;
    }

    [MethodImpl(Inline)]
    public static int Padded(int count) => (count + Width - 1) & -Width;

    /// <summary>Fills the padding after some lanes with copies of the last.</summary>
    [MethodImpl(Inline)]
    public static void Pad<T>(T* values, int count)
        where T : unmanaged
    {
        T last = values[count - 1];
        for (int i = count; (i & (Width - 1)) != 0; i++)
        {
            values[i] = last;
        }
    }

    /// <inheritdoc cref="Pad{T}(T*, int)"/>
    [MethodImpl(Inline)]
    public static void Pad<T>(Buffer<T> values, int count)
        where T : unmanaged
    {
        Debug.Assert(count > 0 && Padded(count) <= values.Length, $"{count} lanes do not fit a buffer of {values.Length}.");
        Pad(values.Data, count);
    }

    [MethodImpl(Inline)]
    public static void Run<TPass>(TPass pass, int count)
        where TPass : struct, IPass => Loop<TPass>.Run(pass, count);

    /// <summary>The sum of a * b over exactly <paramref name="count"/> lanes.</summary>
    [MethodImpl(Apart)]
    public static double Dot(Operand a, Operand b, int count) => IsWide ? Dot<Wide>(a, b, count) : Dot<Native>(a, b, count);

    /// <summary>The first lane that is outside a range or is NaN; -1 if there is none.</summary>
    [MethodImpl(Apart)]
    public static int FirstOutside(Operand values, int count, double least, double most) =>
        values.IsScalar ? (count == 0 || (values[0] >= least && values[0] <= most) ? -1 : 0)
        : IsWide ? FirstOutside<Wide>(values, count, least, most)
        : FirstOutside<Native>(values, count, least, most);

    [MethodImpl(Inline)]
    private static double Dot<V>(Operand a, Operand b, int count)
        where V : struct, ILanes<V>
    {
        V even = 0, odd = 0;
        nint i = 0;
        for (; i + (2 * V.Count) <= count; i += 2 * V.Count)
        {
            even = V.MulAdd(a.At<V>(i), b.At<V>(i), even);
            odd = V.MulAdd(a.At<V>(i + V.Count), b.At<V>(i + V.Count), odd);
        }

        // Select, because the padding may hold anything.
        for (; i < count; i += V.Count)
        {
            odd += V.Select(V.Indices < (double)(count - i), a.At<V>(i) * b.At<V>(i), 0);
        }

        return V.Sum(even + odd);
    }

    [MethodImpl(Inline)]
    private static int FirstOutside<V>(Operand values, int count, double least, double most)
        where V : struct, ILanes<V>
    {
        int i = 0;
        for (; i + (2 * V.Count) <= count; i += 2 * V.Count)
        {
            V a = values.At<V>(i), b = values.At<V>(i + V.Count);
            if (V.Any(~((a >= least) & (a <= most) & (b >= least) & (b <= most))))
            {
                break;
            }
        }

        while (i < count && !V.Any(~((values.At<V>(i) >= least) & (values.At<V>(i) <= most))))
        {
            i += V.Count;
        }

        while (i < count && values[i] >= least && values[i] <= most)
        {
            i++;
        }

        return i < count ? i : -1;
    }

    // A class for each pass, so that a profiler names the pass.
    private static class Loop<TPass>
        where TPass : struct, IPass
    {
        [MethodImpl(Apart)]
        public static void Run(TPass pass, int count)
        {
            // A local copy lives in registers, where the argument would be read again after every store.
            TPass local = pass;
            nint end = Padded(count);
            if (IsWide)
            {
                for (nint i = 0; i < end; i += Wide.Count)
                {
                    local.At<Wide>(i);
                }
            }
            else
            {
                for (nint i = 0; i < end; i += Native.Count)
                {
                    local.At<Native>(i);
                }
            }
        }
    }
}
