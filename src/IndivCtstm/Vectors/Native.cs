using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace IndivCtstm.Vectors;

/// <summary>The runtime's own vector: AVX2, SSE, NEON or plain code, as the machine allows.</summary>
/// <remarks>Exp and Log are Chebyshev fits, as in <see cref="Wide"/>. The runtime's are slower, far so on an infinite lane.</remarks>
internal readonly unsafe struct Native(Vector<double> lanes) : ILanes<Native>
{
    // A whole number added to this stands in the low bits of the sum.
    private const double Whole = 1L << 52;

    // The first has so many zeros at its end that its product with an exponent is exact, with or without fused arithmetic.
    private const double Log2High = 0.6931471803691238, Log2Low = 1.9082149292705877e-10;

    private readonly Vector<double> v = lanes;

    public static int Count => Vector<double>.Count;

    public static Native Indices => new(Vector<double>.Indices);

    [MethodImpl(Simd.Inline)]
    public static implicit operator Native(double value) => new(Vector.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Native operator +(Native a, Native b) => new(a.v + b.v);

    [MethodImpl(Simd.Inline)]
    public static Native operator -(Native a, Native b) => new(a.v - b.v);

    [MethodImpl(Simd.Inline)]
    public static Native operator *(Native a, Native b) => new(a.v * b.v);

    [MethodImpl(Simd.Inline)]
    public static Native operator /(Native a, Native b) => new(a.v / b.v);

    [MethodImpl(Simd.Inline)]
    public static Native operator &(Native a, Native b) => new(a.v & b.v);

    [MethodImpl(Simd.Inline)]
    public static Native operator |(Native a, Native b) => new(a.v | b.v);

    [MethodImpl(Simd.Inline)]
    public static Native operator -(Native a) => new(-a.v);

    [MethodImpl(Simd.Inline)]
    public static Native operator ~(Native a) => new(~a.v);

    [MethodImpl(Simd.Inline)]
    public static Native operator <(Native a, Native b) => new(Vector.LessThan<double>(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Native operator >(Native a, Native b) => new(Vector.GreaterThan<double>(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Native operator <=(Native a, Native b) => new(Vector.LessThanOrEqual<double>(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Native operator >=(Native a, Native b) => new(Vector.GreaterThanOrEqual<double>(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Native Load(double* from)
    {
        Fence.AssertClearOf(from, Count);
        return new(Vector.Load(from));
    }

    [MethodImpl(Simd.Inline)]
    public static void Store(double* to, Native value)
    {
        Fence.AssertClearOf(to, Count);
        value.v.Store(to);
    }

    [MethodImpl(Simd.Inline)]
    public static void StoreWhole(long* to, Native value)
    {
        Fence.AssertClearOf(to, Count);
        (Bits(value.v + Vector.Create(Whole)) ^ Bits(Vector.Create(Whole))).Store(to);
    }

    [MethodImpl(Simd.Inline)]
    public static Native Equal(Native a, Native b) => new(Vector.Equals<double>(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Native Select(Native mask, Native then, Native otherwise) =>
        new(Vector.ConditionalSelect<double>(mask.v, then.v, otherwise.v));

    [MethodImpl(Simd.Inline)]
    public static bool Any(Native mask) => !Vector.EqualsAll(Vector.AsVectorInt64(mask.v), Vector<long>.Zero);

    [MethodImpl(Simd.Inline)]
    public static Native Min(Native a, Native b) => new(Vector.MinNative(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Native Max(Native a, Native b) => new(Vector.MaxNative(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Native Abs(Native a) => new(Vector.Abs(a.v));

    [MethodImpl(Simd.Inline)]
    public static Native Sqrt(Native a) => new(Vector.SquareRoot(a.v));

    [MethodImpl(Simd.Inline)]
    public static Native Floor(Native a) => new(Vector.Floor(a.v));

    [MethodImpl(Simd.Inline)]
    public static Native Ceiling(Native a) => new(Vector.Ceiling(a.v));

    [MethodImpl(Simd.Inline)]
    public static Native MulAdd(Native a, Native b, Native c) => new(Vector.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Native a) => Vector.Sum(a.v);

    /// <inheritdoc cref="Wide.StoreChosen"/>
    /// <remarks>It needs AVX2.</remarks>
    [MethodImpl(Simd.Inline)]
    public static int StoreChosen(double* to, Native mask, Native value)
    {
        // For each set of chosen lanes, where each half of each lane comes from: a hexadecimal digit each, the first on the right.
        ReadOnlySpan<uint> orders =
            [0, 0x10, 0x32, 0x3210, 0x54, 0x5410, 0x5432, 0x543210, 0x76, 0x7610, 0x7632, 0x763210, 0x7654, 0x765410, 0x765432, 0x76543210];
        uint chosen = mask.v.AsVector256().ExtractMostSignificantBits();
        Vector256<uint> order = Avx2.ShiftRightLogicalVariable(Vector256.Create(orders[(int)chosen & 15]), Vector256<uint>.Indices << 2);
        Avx2.PermuteVar8x32(value.v.AsVector256().AsUInt32(), order).AsDouble().Store(to);
        return BitOperations.PopCount(chosen);
    }

    [MethodImpl(Simd.Inline)]
    public static Native Exp(Native a) => Vector.IsHardwareAccelerated ? FittedExp(a) : new(Vector.Exp(a.v));

    [MethodImpl(Simd.Inline)]
    public static Native Log(Native a) => Vector.IsHardwareAccelerated ? FittedLog(a) : new(Vector.Log(a.v));

    [MethodImpl(Simd.Inline)]
    private static Native FittedExp(Native a)
    {
        const double Once = (1.5 * Whole) + 1_023, Twice = Once + 1_023;
        Vector<double> x = Vector.MinNative(Vector.MaxNative(a.v, Vector.Create(-750.0)), Vector.Create(710.0));
        Vector<double> rounded = Line(x, Twice, 1.4426950408889634), k = rounded - Vector.Create(Twice);
        Vector<double> r = Fuse(k, Vector.Create(-Log2Low), Fuse(k, Vector.Create(-Log2High), x)), r2 = r * r, r4 = r2 * r2;
        Vector<double> low = Fuse(Line(r, 0.16666666666666669, 0.041666666666624136), r2, Line(r, 1, 0.5000000000000001));
        Vector<double> middle = Line(r, 0.008333333333330063, 0.001388888891720967);
        middle = Fuse(Line(r, 0.00019841269863050506, 2.4801521302241082e-05), r2, middle);
        Vector<double> high = Fuse(Vector.Create(2.510038319586702e-08), r2, Line(r, 2.7557268464831627e-06, 2.7620085455018414e-07));
        Vector<double> value = Fuse(Fuse(Fuse(high, r4, middle), r4, low), r, Vector<double>.One);

        // 2^k in two halves, since it may itself be out of range.
        Vector<long> half = Bits(Line(k, Once, 0.5));
        value = value * Vector.AsVectorDouble(half << 52) * Vector.AsVectorDouble((Bits(rounded) - half) << 52);
        return new(Vector.ConditionalSelect<double>(Vector.Equals<double>(a.v, a.v), value, a.v));
    }

    [MethodImpl(Simd.Inline)]
    private static Native FittedLog(Native a)
    {
        const long RootHalf = 0x3FE6_A09E_667F_3BCD, One = 0x3FF0_0000_0000_0000, Mantissa = (1L << 52) - 1;

        // The smallest numbers have no leading 1, and are scaled up until they do.
        Vector<double> isTiny = Vector.LessThan<double>(a.v, Vector.Create(1e-300));
        Vector<long> bits = Bits(Fuse(a.v & isTiny, Vector.Create(Whole - 1), a.v)) + Vector.Create(One - RootHalf);
        Vector<double> m = Vector.AsVectorDouble((bits & Vector.Create(Mantissa)) + Vector.Create(RootHalf));
        Vector<double> k = (Vector.AsVectorDouble(bits >>> 52) | Vector.Create(Whole)) - Vector.Create(Whole + 1_023);
        Vector<double> s = (m - Vector<double>.One) / (m + Vector<double>.One), z = s * s, z2 = z * z;
        Vector<double> low = Fuse(Line(z, 0.3999999999934565, 0.2857142883267973), z2, Line(z, 2, 0.6666666666666693));
        Vector<double> high = Fuse(Line(z, 0.15284232657100633, 0.151136808935312), z2, Line(z, 0.22222183180681265, 0.18184588603804439));
        Vector<double> p = Fuse(high, z2 * z2, low);
        Vector<double> value = Fuse(k - (isTiny & Vector.Create(52.0)), Vector.Create(0.6931471805599453), p * s);
        Vector<double> isUsual = Vector.GreaterThan<double>(a.v, Vector<double>.Zero)
            & Vector.LessThan<double>(a.v, Vector.Create(double.PositiveInfinity));
        if (Vector.EqualsAny(Bits(isUsual), Vector<long>.Zero))
        {
            Vector<double> isZero = Vector.Equals<double>(a.v, Vector<double>.Zero);
            value = Vector.ConditionalSelect<double>(
                isUsual, value, Vector.ConditionalSelect<double>(isZero, Vector.Create(double.NegativeInfinity), Vector.SquareRoot(a.v)));
        }

        return new(value);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<long> Bits(Vector<double> x) => Vector.AsVectorInt64(x);

    [MethodImpl(Simd.Inline)]
    private static Vector<double> Fuse(Vector<double> a, Vector<double> b, Vector<double> c) => Vector.MultiplyAddEstimate(a, b, c);

    [MethodImpl(Simd.Inline)]
    private static Vector<double> Line(Vector<double> x, double level, double slope) =>
        Vector.MultiplyAddEstimate(x, Vector.Create(slope), Vector.Create(level));
}
