using System.Runtime.CompilerServices;
using IndivCtstm.Vectors;

namespace IndivCtstm.Families;

/// <summary>
/// A <see cref="Piecewise"/> line of many pieces, as waning makes, by a search for each lane's piece. Its arguments may be given once
/// for each row, which saves copying hundreds of them to every lane.
/// </summary>
internal static unsafe class PieceSearch
{
    private const int Stride = 4, Knot = 0, Slope = 1, Height = 2, PerSlope = 3;

    /// <summary>Whether a search is quicker than trying every piece.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool Suits(Family family, int arguments) => arguments > 16 * Stride && family is Family<Piecewise>;

    /// <summary>As <see cref="Family.Cumulative"/>, or as <see cref="Family.Inverse"/>.</summary>
    /// <param name="arguments">The line's arguments.</param>
    /// <param name="rows">The element of them that each lane reads, padded.</param>
    /// <param name="given">The times, or the cumulative hazards.</param>
    /// <param name="isInverse">Which of those.</param>
    /// <param name="pieces">An array to work in.</param>
    /// <param name="to">Takes the result.</param>
    /// <param name="count">The lanes.</param>
    [MethodImpl(Simd.Apart)]
    public static void Run(ReadOnlySpan<Operand> arguments, long* rows, Operand given, bool isInverse, long* pieces, double* to, int count)
    {
        fixed (Operand* p = arguments)
        {
            nint end = Simd.Padded(count);
            Operand* start = p + (isInverse ? Height : Knot), level = p + (isInverse ? Knot : Height);
            Operand* slope = p + (isInverse ? PerSlope : Slope);
            new Span<long>(pieces, (int)end).Clear();

            // A step for all lanes at a time, so that no lane waits for its own last step.
            for (int left = arguments.Length / Stride; left > 1; left -= left >> 1)
            {
                Step(start, (left >> 1) * Stride, rows, given, pieces, end);
            }

            for (nint i = 0; i < end; i++)
            {
                double x = isInverse && given[i] < 1e-300 ? 1e-300 : given[i];
                nint piece = (nint)pieces[i], row = (nint)rows[i];
                double y = double.MultiplyAddEstimate(x - start[piece][row], slope[piece][row], level[piece][row]);
                to[i] = isInverse ? (x > 10 * Family.Huge ? double.PositiveInfinity : y) : x > 0 ? (y > Family.Huge ? Family.Huge : y) : 0;
            }
        }
    }

    [MethodImpl(Simd.Apart)]
    private static void Step(Operand* starts, long jump, long* rows, Operand given, long* pieces, nint count)
    {
        starts += jump;
        for (nint i = 0; i < count; i++)
        {
            pieces[i] += jump & -(given[i] > starts[pieces[i]][(nint)rows[i]] ? 1L : 0);
        }
    }
}
