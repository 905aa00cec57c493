using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace IndivCtstm.Vectors;

/// <summary>A vector of 32-bit words: for random numbers what <see cref="ILanes{V}"/> is for arithmetic.</summary>
internal unsafe interface IWords<W>
    where W : struct, IWords<W>
{
    static abstract int Count { get; }

    /// <summary>The bits of an index that <see cref="Lookup"/> takes.</summary>
    static abstract int LookupBits { get; }

    static abstract implicit operator W(uint value);

    static abstract W operator ^(W a, W b);

    static abstract W operator +(W a, W b);

    static abstract W operator *(W a, W b);

    static abstract W operator <<(W a, int b);

    static abstract W operator >>>(W a, int b);

    static abstract W Load(uint* from);

    static abstract void Store(uint* to, W value);

    /// <summary>Each bit from one of two vectors.</summary>
    static abstract W Select(uint mask, W then, W otherwise);

    /// <summary>Each word's entry in a table that starts with 0.</summary>
    static abstract W Lookup(uint* table, W index);

    /// <summary>Each word with its four bytes in reverse order.</summary>
    static abstract W ReverseBytes(W value);

    /// <summary>Stores (word + 1/2) / 2^32 for each word.</summary>
    static abstract void StoreShares(double* to, W value);
}

internal static class Words
{
    /// <summary>The bits of 1 + 2^-33. A word written into its mantissa makes it 1 more than the word's share.</summary>
    public const ulong OneAndAHalfStep = 0x3FF0_0000_0008_0000;

    /// <summary>The places of sixteen bytes, reversed in fours.</summary>
    public const ulong LowOrder = 0x0405_0607_0001_0203, HighOrder = 0x0C0D_0E0F_0809_0A0B;
}

/// <summary>Sixteen words, in AVX-512.</summary>
internal readonly unsafe struct WideWords(Vector512<uint> words) : IWords<WideWords>
{
    private readonly Vector512<uint> v = words;

    public static int Count => Vector512<uint>.Count;

    public static int LookupBits => 4;

    [MethodImpl(Simd.Inline)]
    public static implicit operator WideWords(uint value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static WideWords operator ^(WideWords a, WideWords b) => new(a.v ^ b.v);

    [MethodImpl(Simd.Inline)]
    public static WideWords operator +(WideWords a, WideWords b) => new(a.v + b.v);

    [MethodImpl(Simd.Inline)]
    public static WideWords operator *(WideWords a, WideWords b) => new(a.v * b.v);

    [MethodImpl(Simd.Inline)]
    public static WideWords operator <<(WideWords a, int b) => new(a.v << b);

    [MethodImpl(Simd.Inline)]
    public static WideWords operator >>>(WideWords a, int b) => new(a.v >>> b);

    [MethodImpl(Simd.Inline)]
    public static WideWords Load(uint* from) => new(Vector512.Load(from));

    [MethodImpl(Simd.Inline)]
    public static void Store(uint* to, WideWords value) => value.v.Store(to);

    [MethodImpl(Simd.Inline)]
    public static WideWords Select(uint mask, WideWords then, WideWords otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Create(mask), then.v, otherwise.v));

    [MethodImpl(Simd.Inline)]
    public static WideWords Lookup(uint* table, WideWords index) => new(Avx512F.PermuteVar16x32(Vector512.Load(table), index.v));

    [MethodImpl(Simd.Inline)]
    public static WideWords ReverseBytes(WideWords value) =>
        new(Avx512BW.Shuffle(value.v.AsByte(), Vector512.Create(Vector128.Create(Words.LowOrder, Words.HighOrder)).AsByte()).AsUInt32());

    [MethodImpl(Simd.Inline)]
    public static void StoreShares(double* to, WideWords value)
    {
        Vector512<ulong> one = Vector512.Create(Words.OneAndAHalfStep);
        (((Vector512.WidenLower(value.v) << 20) | one).As<ulong, double>() - Vector512<double>.One).Store(to);
        (((Vector512.WidenUpper(value.v) << 20) | one).As<ulong, double>() - Vector512<double>.One).Store(to + (Count / 2));
    }
}

/// <summary>Words in the runtime's own vector.</summary>
internal readonly unsafe struct NativeWords(Vector<uint> words) : IWords<NativeWords>
{
    private readonly Vector<uint> v = words;

    public static int Count => Vector<uint>.Count;

    public static int LookupBits
    {
        [MethodImpl(Simd.Inline)]
        get => Avx2.IsSupported && Vector<uint>.Count == 8 ? 3 : 1;
    }

    [MethodImpl(Simd.Inline)]
    public static implicit operator NativeWords(uint value) => new(Vector.Create(value));

    [MethodImpl(Simd.Inline)]
    public static NativeWords operator ^(NativeWords a, NativeWords b) => new(a.v ^ b.v);

    [MethodImpl(Simd.Inline)]
    public static NativeWords operator +(NativeWords a, NativeWords b) => new(a.v + b.v);

    [MethodImpl(Simd.Inline)]
    public static NativeWords operator *(NativeWords a, NativeWords b) => new(a.v * b.v);

    [MethodImpl(Simd.Inline)]
    public static NativeWords operator <<(NativeWords a, int b) => new(a.v << b);

    [MethodImpl(Simd.Inline)]
    public static NativeWords operator >>>(NativeWords a, int b) => new(a.v >>> b);

    [MethodImpl(Simd.Inline)]
    public static NativeWords Load(uint* from) => new(Vector.Load(from));

    [MethodImpl(Simd.Inline)]
    public static void Store(uint* to, NativeWords value) => value.v.Store(to);

    [MethodImpl(Simd.Inline)]
    public static NativeWords Select(uint mask, NativeWords then, NativeWords otherwise) =>
        new(Vector.ConditionalSelect(Vector.Create(mask), then.v, otherwise.v));

    [MethodImpl(Simd.Inline)]
    public static NativeWords Lookup(uint* table, NativeWords index) => new(LookupBits == 3
        ? Avx2.PermuteVar8x32(Vector256.Load(table), index.v.AsVector256()).AsVector()
        : -index.v & Vector.Create(table[1]));

    [MethodImpl(Simd.Inline)]
    public static NativeWords ReverseBytes(NativeWords value)
    {
        if (LookupBits == 3)
        {
            Vector256<ulong> order = Vector256.Create(Words.LowOrder, Words.HighOrder, Words.LowOrder, Words.HighOrder);
            return new(Avx2.Shuffle(value.v.AsVector256().AsByte(), order.AsByte()).AsUInt32().AsVector());
        }

        value = Select(0x00FF_00FF, value >>> 8, value << 8);
        return (value >>> 16) ^ (value << 16);
    }

    [MethodImpl(Simd.Inline)]
    public static void StoreShares(double* to, NativeWords value)
    {
        Vector<ulong> one = Vector.Create(Words.OneAndAHalfStep);
        (((Vector.WidenLower(value.v) << 20) | one).As<ulong, double>() - Vector<double>.One).Store(to);
        (((Vector.WidenUpper(value.v) << 20) | one).As<ulong, double>() - Vector<double>.One).Store(to + (Count / 2));
    }
}
