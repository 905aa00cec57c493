using System.Numerics;
using System.Runtime.CompilerServices;
using IndivCtstm.Vectors;

namespace IndivCtstm.Families.Special;

/// <summary>Works out a function at some points, padded, in place.</summary>
internal unsafe delegate void TabulatedFunction(double* points, int count);

/// <summary>A smooth function as a polynomial of the seventh degree in each quarter of a unit, fitted when it is first read.</summary>
/// <remarks>
/// Each meets the function at the Chebyshev-Lobatto points, so that neighbours join, and is kept only if it is within a tolerance at two
/// points between those. A unit's four are always fitted together, so what is read never depends on what was read before.
/// </remarks>
internal sealed unsafe class PolynomialTable(double least, double tolerance, TabulatedFunction function)
{
    /// <summary>How far the table reaches from its least value.</summary>
    public const int Units = 28;

    private const int PerUnit = 4, Terms = 8, Points = Terms + 2;

    // With one at each end that is never fitted, and takes whatever is out of reach.
    private const int Pieces = (Units * PerUnit) + 2;

    // From -1/2 to 1/2. The last two are the checks: where the error of the next degree peaks, and near where that of the one after does.
    private static readonly double[] Places = MakePlaces();

    private readonly double[] coefficients = new double[Pieces * Terms];
    private uint fitted;
    private bool isClean;

    /// <summary>Forgets the polynomials, because the function has changed.</summary>
    public void Clear() => (fitted, isClean) = (0, false);

    /// <summary>The function in each lane, padding included; NaN where the table does not have it.</summary>
    /// <remarks>The points and <paramref name="pieces"/> are overwritten.</remarks>
    /// <returns>The first lane that is NaN, or -1.</returns>
    [MethodImpl(Simd.Apart)]
    public int Read(double* at, double* to, long* pieces, int count)
    {
        if (!isClean)
        {
            coefficients.AsSpan().Fill(double.NaN);
            isClean = true;
        }

        Simd.Run(new Locate(at, least, pieces, at), count);
        FitAll(pieces, count);
        Evaluate(at, pieces, to, Simd.Padded(count));
        return Simd.FirstOutside(to, count, double.NegativeInfinity, double.PositiveInfinity);
    }

    private static double[] MakePlaces()
    {
        var places = new double[Points];
        for (int k = 0; k < Terms; k++)
        {
            places[k] = -0.5 * Math.Cos(Math.PI * k / (Terms - 1));
        }

        places[Terms + 1] = 0.39;
        return places;
    }

    [MethodImpl(Simd.Apart)]
    private void Evaluate(double* places, long* pieces, double* to, int count)
    {
        fixed (double* all = coefficients)
        {
            for (nint i = 0; i < count; i++)
            {
                double* c = all + pieces[i];
                double x = places[i], square = x * x;
                double low = Fuse(Fuse(c[3], x, c[2]), square, Fuse(c[1], x, c[0]));
                to[i] = Fuse(Fuse(Fuse(c[7], x, c[6]), square, Fuse(c[5], x, c[4])), square * square, low);
            }
        }

        [MethodImpl(Simd.Inline)]
        static double Fuse(double a, double b, double c) => double.MultiplyAddEstimate(a, b, c);
    }

    [MethodImpl(Simd.Inline)]
    private void FitAll(long* pieces, int count)
    {
        // Bit 0 stands for the piece before the first unit.
        uint wanted = 0;
        for (nint i = 0; i < count; i++)
        {
            wanted |= 1u << (int)((ulong)(pieces[i] + ((PerUnit - 1) * Terms)) / (PerUnit * Terms));
        }

        for (uint left = (wanted >> 1) & ((1u << Units) - 1) & ~fitted; left != 0; left &= left - 1)
        {
            Fit(BitOperations.TrailingZeroCount(left));
            fitted |= left & ~(left - 1);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Fit(int unit)
    {
        double* values = stackalloc double[(PerUnit * Points) + Simd.Width];
        for (int i = 0; i < PerUnit * Points; i++)
        {
            values[i] = least + unit + (((i / Points) + 0.5 + Places[i % Points]) / PerUnit);
        }

        function(values, PerUnit * Points);
        for (int piece = 0; piece < PerUnit; piece++, values += Points)
        {
            Span<double> c = coefficients.AsSpan((1 + (unit * PerUnit) + piece) * Terms, Terms);
            new Span<double>(values, Terms).CopyTo(c);
            Interpolate(c);
            if (!(Math.Abs(ValueAt(c, Places[Terms]) - values[Terms]) <= tolerance
                && Math.Abs(ValueAt(c, Places[Terms + 1]) - values[Terms + 1]) <= tolerance))
            {
                c.Fill(double.NaN);
            }
        }
    }

    // From values to powers, through Newton's divided differences (Bjorck and Pereyra).
    [MethodImpl(Simd.Inline)]
    private static void Interpolate(Span<double> c)
    {
        for (int k = 1; k < Terms; k++)
        {
            for (int j = Terms - 1; j >= k; j--)
            {
                c[j] = (c[j] - c[j - 1]) / (Places[j] - Places[j - k]);
            }
        }

        for (int k = Terms - 2; k >= 0; k--)
        {
            for (int j = k; j < Terms - 1; j++)
            {
                c[j] -= Places[k] * c[j + 1];
            }
        }
    }

    private static double ValueAt(Span<double> c, double x)
    {
        double value = 0;
        for (int k = Terms - 1; k >= 0; k--)
        {
            value = (value * x) + c[k];
        }

        return value;
    }

    // Finds where each lane's coefficients start, and its place from the middle of its piece.
    private readonly struct Locate(double* at, double least, long* pieces, double* places) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V x = V.Load(at + i) * PerUnit, whole = V.Floor(x), piece = whole + (1 - (least * PerUnit));
            V.StoreWhole(pieces + i, V.Select((piece > 0) & (piece < Pieces), piece * Terms, 0));
            V.Store(places + i, x - whole - 0.5);
        }
    }
}
