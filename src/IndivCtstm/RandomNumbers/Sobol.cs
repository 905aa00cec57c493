using System.Runtime.CompilerServices;
using IndivCtstm.Vectors;

namespace IndivCtstm.RandomNumbers;

/// <summary>Uniform draws for a block of patients, from their positions in a replicate: scrambled Sobol points, or hashes.</summary>
/// <remarks>
/// Owen's nested scramble is done by hashing, on reversed bits (Burley 2020, JCGT 9(4)). The positions are shuffled in the
/// same nested way, so that neighbours still get evenly spread points, and no pattern among them lines up with the points'
/// digits. Draws have 32 bits.
/// </remarks>
internal static unsafe class Sobol
{
    /// <summary>Dimensions come in sets of this many. Each set has its own shuffle, which makes it independent of the others.</summary>
    private const int SetSize = 16;

    // The longest table of a lookup.
    private const int Entries = 16;

    // For each dimension, and each run of a position's bits that one lookup takes: what those bits add to the point.
    private static readonly uint[] Tables = MakeTables(Simd.IsWide ? WideWords.LookupBits : NativeWords.LookupBits);

    public static uint Reverse(uint x)
    {
        x = ((x >> 1) & 0x55555555) | ((x & 0x55555555) << 1);
        x = ((x >> 2) & 0x33333333) | ((x & 0x33333333) << 2);
        return System.Buffers.Binary.BinaryPrimitives.ReverseEndianness(((x >> 4) & 0x0F0F0F0F) | ((x & 0x0F0F0F0F) << 4));
    }

    /// <summary>One dimension of the points.</summary>
    /// <param name="reversed">The positions, as <paramref name="bits"/> bits in reverse order.</param>
    /// <param name="bits">Enough bits for every position in the replicate.</param>
    /// <param name="dimension">The dimension.</param>
    /// <param name="address">The scramble.</param>
    /// <param name="to">Takes the draws, with room for a vector of 32-bit numbers past the end.</param>
    /// <param name="count">How many.</param>
    [MethodImpl(Simd.Apart)]
    public static void Points(uint* reversed, int bits, int dimension, Address address, double* to, int count)
    {
        ulong shuffle = address.Then(-1 - (dimension / SetSize)).Bits, scramble = address.Then(dimension).Bits;
        fixed (uint* tables = &Tables[dimension % SetSize * (Tables.Length / SetSize)])
        {
            if (Simd.IsWide)
            {
                Points<WideWords>(reversed, bits, tables, shuffle, scramble, to, count);
            }
            else
            {
                Points<NativeWords>(reversed, bits, tables, shuffle, scramble, to, count);
            }
        }
    }

    /// <summary>Pseudo-random draws, with the same arguments.</summary>
    [MethodImpl(Simd.Apart)]
    public static void Hashes(uint* reversed, int dimension, Address address, double* to, int count)
    {
        ulong key = address.Then(dimension).Bits;
        for (int i = 0; i < Simd.Padded(count); i += NativeWords.Count)
        {
            NativeWords.StoreShares(to + i, Mix(Mix(NativeWords.Load(reversed + i) + (uint)key) ^ (uint)(key >> 32)));
        }
    }

    /// <summary>Reverses the lowest bits of each of some positions, which must have room for a vector past their end.</summary>
    [MethodImpl(Simd.Apart)]
    public static void Reverse(uint* positions, int bits, int count)
    {
        for (int i = 0; i < count; i += NativeWords.Count)
        {
            NativeWords.Store(positions + i, Reverse(NativeWords.Load(positions + i)) >>> (32 - bits));
        }
    }

    // In two sweeps, because one long chain of products would leave the processor waiting. The draws' room holds the points between.
    [MethodImpl(Simd.Inline)]
    private static void Points<W>(uint* reversed, int bits, uint* tables, ulong shuffle, ulong scramble, double* to, int count)
        where W : struct, IWords<W>
    {
        uint* last = tables + ((bits - 1) / W.LookupBits * Entries);
        for (nint i = 0; i < Simd.Padded(count); i += W.Count)
        {
            W position = Scramble(W.Load(reversed + i), shuffle) << (32 - bits), point = 0;
            for (uint* table = tables; table <= last; table += Entries, position <<= W.LookupBits)
            {
                point ^= W.Lookup(table, position >>> (32 - W.LookupBits));
            }

            W.Store((uint*)(to + i), point);
        }

        for (nint i = 0; i < Simd.Padded(count); i += W.Count)
        {
            W.StoreShares(to + i, Reverse(Scramble(W.Load((uint*)(to + i)), scramble)));
        }
    }

    // Each bit is flipped by a hash of those below it. The constants are Vegdahl's, for the hash of Laine and Karras.
    [MethodImpl(Simd.Inline)]
    private static W Scramble<W>(W x, ulong key)
        where W : struct, IWords<W>
    {
        x ^= x * 0x3D20ADEAu;
        x = (x + (uint)key) * ((uint)(key >> 32) | 1);
        x ^= x * 0x05526C56u;
        return x ^ (x * 0x53A22864u);
    }

    // The finaliser of MurmurHash3.
    [MethodImpl(Simd.Inline)]
    private static NativeWords Mix(NativeWords x)
    {
        x = (x ^ (x >>> 16)) * 0x85EBCA6Bu;
        x = (x ^ (x >>> 13)) * 0xC2B2AE35u;
        return x ^ (x >>> 16);
    }

    [MethodImpl(Simd.Inline)]
    private static W Reverse<W>(W x)
        where W : struct, IWords<W>
    {
        x = W.Select(0x55555555, x >>> 1, x << 1);
        x = W.Select(0x33333333, x >>> 2, x << 2);
        return W.ReverseBytes(W.Select(0x0F0F0F0F, x >>> 4, x << 4));
    }

    private static uint[] MakeTables(int bits)
    {
        uint[] directions = MakeDirections();
        int runs = (32 + bits - 1) / bits;
        var tables = new uint[SetSize * runs * Entries];
        for (int table = 0; table < SetSize * runs; table++)
        {
            // An index's highest bit is the first of its run.
            for (int bit = 0; bit < bits; bit++)
            {
                int place = (table % runs * bits) + bits - 1 - bit;
                uint direction = place < 32 ? directions[(table / runs * 32) + place] : 0;
                for (int at = table * Entries, end = at + (1 << bit); at < end; at++)
                {
                    tables[at + (1 << bit)] = tables[at] ^ direction;
                }
            }
        }

        return tables;
    }

    // Each dimension's 32 direction numbers, with their bits reversed.
    // The primitive polynomials' inner coefficients and the starting numbers are those of Joe and Kuo (2008, SIAM J Sci Comput 30:2635).
    private static uint[] MakeDirections()
    {
        int[] polynomials = [0, 0, 1, 1, 2, 1, 4, 2, 4, 7, 11, 13, 14, 1, 13, 16];
        uint[][] starts =
        [
            [], [1], [1, 3], [1, 3, 1], [1, 1, 1], [1, 1, 3, 3], [1, 3, 5, 13], [1, 1, 5, 5, 17], [1, 1, 5, 5, 5], [1, 1, 7, 11, 19],
            [1, 1, 5, 1, 1], [1, 1, 1, 3, 11], [1, 3, 5, 5, 31], [1, 3, 3, 9, 7, 49], [1, 1, 1, 15, 21, 21], [1, 3, 1, 13, 27, 49],
        ];
        var all = new uint[SetSize * 32];
        for (int dimension = 0; dimension < SetSize; dimension++)
        {
            Span<uint> v = all.AsSpan(dimension * 32, 32);
            int degree = starts[dimension].Length;
            for (int j = 0; j < 32; j++)
            {
                v[j] =
                    degree == 0 ? 1u << j
                    : j < degree ? Reverse(starts[dimension][j] << (31 - j))
                    : v[j - degree] ^ (v[j - degree] << degree);
                for (int k = 1; j >= degree && k < degree; k++)
                {
                    v[j] ^= (uint)((polynomials[dimension] >> (degree - 1 - k)) & 1) * v[j - k];
                }
            }
        }

        return all;
    }
}
