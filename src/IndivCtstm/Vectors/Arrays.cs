using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace IndivCtstm.Vectors;

/// <summary>Copies and moves lanes between arrays. The result may overwrite an operand.</summary>
internal static unsafe class Arrays
{
    /// <summary>to = a * b + c.</summary>
    public static double* MulAdd(Operand a, Operand b, Operand c, double* to, int count)
    {
        Simd.Run(new Fused(a, b, c, to), count);
        return to;
    }

    public static double* Copy(Operand from, double* to, int count)
    {
        Simd.Run(new Copied(from, to), count);
        return to;
    }

    /// <summary>to[i] = from[at[i]], padding included.</summary>
    [MethodImpl(Simd.Apart)]
    public static double* Gather(double* from, long* at, double* to, int count)
    {
        double* next = to;
        for (long* end = at + Simd.Padded(count); at < end; at += Simd.Width, next += Simd.Width)
        {
            // Pairs, because a processor can store only one or two values in a cycle.
            Vector128.Create(from[at[0]], from[at[1]]).Store(next);
            Vector128.Create(from[at[2]], from[at[3]]).Store(next + 2);
            Vector128.Create(from[at[4]], from[at[5]]).Store(next + 4);
            Vector128.Create(from[at[6]], from[at[7]]).Store(next + 6);
        }

        return to;
    }

    /// <summary>to[at[i]] = from[i], padding included.</summary>
    [MethodImpl(Simd.Apart)]
    public static void Scatter(Operand from, long* at, double* to, int count)
    {
        for (nint i = 0, end = Simd.Padded(count); i < end; i += 4)
        {
            double* next = from.From(i).Data;
            to[at[i]] = next[0];
            to[at[i + 1]] = next[1];
            to[at[i + 2]] = next[2];
            to[at[i + 3]] = next[3];
        }
    }

    /// <summary>Copies from two arrays the lanes in which a key has a value, and returns how many they are.</summary>
    /// <remarks>It may leave anything in the vector after them.</remarks>
    [MethodImpl(Simd.Apart)]
    public static int Choose(double* keys, double key, long* numbers, Operand values, long* numbersTo, double* valuesTo, int count)
    {
        nint added = 0, i = 0;
        for (; Simd.IsWide && i + Wide.Count <= count; i += Wide.Count)
        {
            Wide chosen = Wide.Equal(Wide.Load(keys + i), key);
            Wide.StoreChosen((double*)numbersTo + added, chosen, Wide.Load((double*)numbers + i));
            added += Wide.StoreChosen(valuesTo + added, chosen, values.At<Wide>(i));
        }

        for (; !Simd.IsWide && Avx2.IsSupported && Native.Count == 4 && i + Native.Count <= count; i += Native.Count)
        {
            Native chosen = Native.Equal(Native.Load(keys + i), key);
            Native.StoreChosen((double*)numbersTo + added, chosen, Native.Load((double*)numbers + i));
            added += Native.StoreChosen(valuesTo + added, chosen, values.At<Native>(i));
        }

        for (; i < count; i++)
        {
            numbersTo[added] = numbers[i];
            valuesTo[added] = values[i];
            added += keys[i] == key ? 1 : 0;
        }

        return (int)added;
    }

    private readonly struct Fused(Operand a, Operand b, Operand c, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(to + i, V.MulAdd(a.At<V>(i), b.At<V>(i), c.At<V>(i)));
    }

    private readonly struct Copied(Operand from, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(to + i, from.At<V>(i));
    }
}
