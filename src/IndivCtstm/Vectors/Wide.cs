using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace IndivCtstm.Vectors;

/// <summary>Eight doubles, in AVX-512.</summary>
/// <remarks>Exp and Log are our own because the runtime's are slower (ElementaryBenchmarks). Both are within 1e-15 relative.</remarks>
internal readonly unsafe struct Wide(Vector512<double> lanes) : ILanes<Wide>
{
    private readonly Vector512<double> v = lanes;

    public static int Count => Vector512<double>.Count;

    public static Wide Indices => new(Vector512<double>.Indices);

    [MethodImpl(Simd.Inline)]
    public static implicit operator Wide(double value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Wide operator +(Wide a, Wide b) => new(a.v + b.v);

    [MethodImpl(Simd.Inline)]
    public static Wide operator -(Wide a, Wide b) => new(a.v - b.v);

    [MethodImpl(Simd.Inline)]
    public static Wide operator *(Wide a, Wide b) => new(a.v * b.v);

    [MethodImpl(Simd.Inline)]
    public static Wide operator /(Wide a, Wide b) => new(a.v / b.v);

    [MethodImpl(Simd.Inline)]
    public static Wide operator &(Wide a, Wide b) => new(a.v & b.v);

    [MethodImpl(Simd.Inline)]
    public static Wide operator |(Wide a, Wide b) => new(a.v | b.v);

    [MethodImpl(Simd.Inline)]
    public static Wide operator -(Wide a) => new(-a.v);

    [MethodImpl(Simd.Inline)]
    public static Wide operator ~(Wide a) => new(~a.v);

    [MethodImpl(Simd.Inline)]
    public static Wide operator <(Wide a, Wide b) => new(Vector512.LessThan<double>(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Wide operator >(Wide a, Wide b) => new(Vector512.GreaterThan<double>(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Wide operator <=(Wide a, Wide b) => new(Vector512.LessThanOrEqual<double>(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Wide operator >=(Wide a, Wide b) => new(Vector512.GreaterThanOrEqual<double>(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Wide Load(double* from)
    {
        Fence.AssertClearOf(from, Count);
        return new(Vector512.Load(from));
    }

    [MethodImpl(Simd.Inline)]
    public static void Store(double* to, Wide value)
    {
        Fence.AssertClearOf(to, Count);
        value.v.Store(to);
    }

    [MethodImpl(Simd.Inline)]
    public static void StoreWhole(long* to, Wide value)
    {
        Fence.AssertClearOf(to, Count);
        Vector512.ConvertToInt64Native(value.v).Store(to);
    }

    [MethodImpl(Simd.Inline)]
    public static Wide Equal(Wide a, Wide b) => new(Vector512.Equals<double>(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Wide Select(Wide mask, Wide then, Wide otherwise) =>
        new(Vector512.ConditionalSelect<double>(mask.v, then.v, otherwise.v));

    [MethodImpl(Simd.Inline)]
    public static bool Any(Wide mask) => mask.v.ExtractMostSignificantBits() != 0;

    [MethodImpl(Simd.Inline)]
    public static Wide Min(Wide a, Wide b) => new(Vector512.MinNative(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Wide Max(Wide a, Wide b) => new(Vector512.MaxNative(a.v, b.v));

    [MethodImpl(Simd.Inline)]
    public static Wide Abs(Wide a) => new(Vector512.Abs(a.v));

    [MethodImpl(Simd.Inline)]
    public static Wide Sqrt(Wide a) => new(Vector512.Sqrt(a.v));

    [MethodImpl(Simd.Inline)]
    public static Wide Floor(Wide a) => new(Vector512.Floor(a.v));

    [MethodImpl(Simd.Inline)]
    public static Wide Ceiling(Wide a) => new(Vector512.Ceiling(a.v));

    [MethodImpl(Simd.Inline)]
    public static Wide MulAdd(Wide a, Wide b, Wide c) => new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Wide a) => Vector512.Sum(a.v);

    /// <summary>Stores the chosen lanes side by side, with a whole vector's room needed, and returns how many they are.</summary>
    [MethodImpl(Simd.Inline)]
    public static int StoreChosen(double* to, Wide mask, Wide value)
    {
        Avx512F.Compress(Vector512<double>.Zero, mask.v, value.v).Store(to);
        return BitOperations.PopCount(mask.v.ExtractMostSignificantBits());
    }

    // exp(x) = 2^(k / 16) exp(r) with |r| <= log(2) / 32, from a table of sixteen powers and a Chebyshev fit of the sixth degree.
    [MethodImpl(Simd.Inline)]
    public static Wide Exp(Wide a)
    {
        // A multiple of 1/16 added to this stands in the low bits of the sum.
        const double Sixteenths = 1.5 * (1L << 48);

        // In this order of operands a NaN passes through.
        Vector512<double> x = Avx512F.Min(Vector512.Create(710.0), Avx512F.Max(Vector512.Create(-750.0), a.v));
        Vector512<double> rounded = Line(x, Sixteenths, 1.4426950408889634), k = rounded - Vector512.Create(Sixteenths);
        Vector512<double> r = Avx512F.FusedMultiplyAdd(k, Vector512.Create(-0.6931471805599453), x);
        r = Avx512F.FusedMultiplyAdd(k, Vector512.Create(-2.3190468138462996e-17), r);
        Vector512<double> power = Avx512F.PermuteVar8x64x2(
            Vector512.Create(1.0, 1.0442737824274138, 1.0905077326652577, 1.1387886347566916, 1.189207115002721, 1.241857812073484,
                1.2968395546510096, 1.3542555469368927),
            rounded.AsInt64(),
            Vector512.Create(1.4142135623730951, 1.4768261459394993, 1.5422108254079407, 1.6104903319492543, 1.681792830507429,
                1.7562521603732995, 1.8340080864093424, 1.9152065613971474));

        // Estrin's scheme, since the iterations of the gamma family wait on the length of this chain.
        Vector512<double> r2 = r * r, p = Line(r, 0.008333449799593924, 0.0013889034471524727);
        p = Avx512F.FusedMultiplyAdd(p, r2, Line(r, 0.16666666665299382, 0.041666666664957566));
        p = Avx512F.FusedMultiplyAdd(p, r2, Line(r, 1, 0.5));
        return new(Avx512F.Scale(Avx512F.FusedMultiplyAdd(p, r * power, power), k));
    }

    // log(x) = k log(2) + 2 atanh(s), with s = (m - 1) / (m + 1) for a mantissa m from 3/4 to 3/2, by a Chebyshev fit in s^2.
    [MethodImpl(Simd.Inline)]
    public static Wide Log(Wide a)
    {
        const byte AroundOneOrNaNIfNegative = 0b1111;
        Vector512<double> m = Avx512F.GetMantissa(a.v, AroundOneOrNaNIfNegative), k = Avx512F.GetExponent(a.v) - Avx512F.GetExponent(m);
        Vector512<double> s = (m - Vector512<double>.One) / (m + Vector512<double>.One), z = s * s, z2 = z * z;
        Vector512<double> low = Avx512F.FusedMultiplyAdd(
            Line(z, 0.3999999999934565, 0.2857142883267973), z2, Line(z, 2, 0.6666666666666693));
        Vector512<double> high = Avx512F.FusedMultiplyAdd(
            Line(z, 0.15284232657100633, 0.151136808935312), z2, Line(z, 0.22222183180681265, 0.18184588603804439));
        return new(Avx512F.FusedMultiplyAdd(Avx512F.FusedMultiplyAdd(high, z2 * z2, low), s, k * 0.6931471805599453));
    }

    [MethodImpl(Simd.Inline)]
    private static Vector512<double> Line(Vector512<double> x, double level, double slope) =>
        Avx512F.FusedMultiplyAdd(x, Vector512.Create(slope), Vector512.Create(level));
}
