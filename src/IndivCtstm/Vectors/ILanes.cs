namespace IndivCtstm.Vectors;

/// <summary>
/// A vector of doubles, so that a kernel is written once for every width. A comparison gives a mask of the same type.
/// <see cref="Wide"/> is AVX-512, which a library cannot get from Vector&lt;T&gt;; <see cref="Native"/> is everything else.
/// </summary>
internal unsafe interface ILanes<V>
    where V : struct, ILanes<V>
{
    static abstract int Count { get; }

    /// <summary>0, 1, 2 and so on.</summary>
    static abstract V Indices { get; }

    static abstract implicit operator V(double value);

    static abstract V operator +(V a, V b);

    static abstract V operator -(V a, V b);

    static abstract V operator *(V a, V b);

    static abstract V operator /(V a, V b);

    static abstract V operator -(V a);

    static abstract V operator <(V a, V b);

    static abstract V operator >(V a, V b);

    static abstract V operator <=(V a, V b);

    static abstract V operator >=(V a, V b);

    static abstract V operator &(V a, V b);

    static abstract V operator |(V a, V b);

    static abstract V operator ~(V a);

    static abstract V Load(double* from);

    static abstract void Store(double* to, V value);

    /// <summary>Stores each lane as an integer. It must be a whole number from 0 to 2^51.</summary>
    static abstract void StoreWhole(long* to, V value);

    static abstract V Equal(V a, V b);

    static abstract V Select(V mask, V then, V otherwise);

    static abstract bool Any(V mask);

    /// <summary>The processor's own minimum: what it makes of NaN differs between them.</summary>
    static abstract V Min(V a, V b);

    /// <summary>The processor's own maximum: what it makes of NaN differs between them.</summary>
    static abstract V Max(V a, V b);

    static abstract V Abs(V a);

    static abstract V Sqrt(V a);

    static abstract V Floor(V a);

    static abstract V Ceiling(V a);

    /// <summary>a * b + c, fused where the processor can.</summary>
    static abstract V MulAdd(V a, V b, V c);

    static abstract V Exp(V a);

    static abstract V Log(V a);

    static abstract double Sum(V a);
}
