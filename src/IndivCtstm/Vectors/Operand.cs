using System.Runtime.CompilerServices;

namespace IndivCtstm.Vectors;

/// <summary>A value for each lane, or one value for all of them. A pass reads both in the same way, with no branch.</summary>
internal readonly unsafe struct Operand
{
    private readonly nint mask;

    [MethodImpl(Simd.Inline)]
    private Operand(double* data, nint mask)
    {
        Data = data;
        this.mask = mask;
    }

    public double* Data { get; }

    public bool IsScalar => mask == 0;

    public double this[nint lane]
    {
        [MethodImpl(Simd.Inline)]
        get => Data[lane & mask];
    }

    [MethodImpl(Simd.Inline)]
    public static implicit operator Operand(double* lanes) => new(lanes, -1);

    [MethodImpl(Simd.Inline)]
    public static implicit operator Operand(Buffer<double> lanes) => new(lanes.Data, -1);

    /// <summary>One value for all lanes, kept in a cell of <see cref="Simd.Width"/> doubles.</summary>
    [MethodImpl(Simd.Inline)]
    public static Operand Scalar(double* cell, double value)
    {
        cell[0] = cell[1] = cell[2] = cell[3] = cell[4] = cell[5] = cell[6] = cell[7] = value;
        return new(cell, 0);
    }

    /// <summary>The lanes from one on.</summary>
    [MethodImpl(Simd.Inline)]
    public Operand From(nint lane) => new(Data + (lane & mask), mask);

    [MethodImpl(Simd.Inline)]
    public V At<V>(nint i)
        where V : struct, ILanes<V> => V.Load(Data + (i & mask));
}
