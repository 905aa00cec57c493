using System.Runtime.CompilerServices;

namespace IndivCtstm.Vectors;

/// <summary>Functions that keep their digits near 0, each within 1e-14 relative.</summary>
internal static class Elementary<V>
    where V : struct, ILanes<V>
{
    /// <summary>log(1 + x), for x of -1 or more.</summary>
    [MethodImpl(Simd.Apart)]
    public static V Log1P(V x)
    {
        V u = x + 1, lost = (x - (u - 1)) / u;

        // Select, because what rounding lost is NaN where u is 0 or infinite.
        return V.Log(u) + V.Select(V.Equal(lost, lost), lost, 0);
    }

    /// <summary>exp(x) - 1.</summary>
    [MethodImpl(Simd.Apart)]
    public static V ExpM1(V x)
    {
        V small = V.Abs(x) < 0.5, series = V.MulAdd(x * x, Remainder(x), x);
        return V.Any(~small) ? V.Select(small, series, V.Exp(x) - 1) : series;
    }

    /// <summary>(exp(x) - 1 - x) / x^2, for |x| of at most 0.5.</summary>
    [MethodImpl(Simd.Inline)]
    public static V Remainder(V x)
    {
        V x2 = x * x, x4 = x2 * x2;
        V low = V.MulAdd(V.MulAdd(x, 1.0 / 120, 1.0 / 24), x2, V.MulAdd(x, 1.0 / 6, 1.0 / 2));
        V middle = V.MulAdd(V.MulAdd(x, 1.0 / 362_880, 1.0 / 40_320), x2, V.MulAdd(x, 1.0 / 5_040, 1.0 / 720));
        V high = V.MulAdd(V.MulAdd(x, 1.0 / 6_227_020_800, 1.0 / 479_001_600), x2, V.MulAdd(x, 1.0 / 39_916_800, 1.0 / 3_628_800));
        return V.MulAdd(V.MulAdd(V.MulAdd(x4, 1.0 / 87_178_291_200, high), x4, middle), x4, low);
    }

    /// <summary>-log(1 - exp(-x)), which turns minus the log of a probability into that of its complement.</summary>
    [MethodImpl(Simd.Apart)]
    public static V Complement(V x)
    {
        V small = x < 0.5, p = V.Exp(-x);
        V rest = V.Select(small, V.MulAdd(-x * x, Remainder(-x), x), 1 - p);
        return -V.Log(rest) - V.Select(small, 0, (1 - rest - p) / rest);
    }

    /// <summary>log(1 + exp(x)).</summary>
    [MethodImpl(Simd.Inline)]
    public static V Softplus(V x) => V.Max(x, 0) + Log1P(V.Exp(-V.Abs(x)));

    /// <summary>The inverse of <see cref="Softplus"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public static V InverseSoftplus(V y) => y - Complement(y);

    /// <summary>A polynomial, from its coefficients with the highest power first.</summary>
    [MethodImpl(Simd.Inline)]
    public static V Polynomial(V x, ReadOnlySpan<double> coefficients)
    {
        // Odd and even powers apart, so that the two chains overlap.
        int last = coefficients.Length - 1;
        V square = x * x, even = (last & 1) == 0 ? coefficients[0] : 0, odd = 0;
        for (int k = (last + 1) & 1; k < last; k += 2)
        {
            odd = V.MulAdd(odd, square, coefficients[k]);
            even = V.MulAdd(even, square, coefficients[k + 1]);
        }

        return V.MulAdd(odd, x, even);
    }
}
