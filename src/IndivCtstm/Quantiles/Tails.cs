using System.Buffers;
using System.Runtime.CompilerServices;
using IndivCtstm.Vectors;

namespace IndivCtstm.Quantiles;

/// <summary>The ends of each cell's 95% interval.</summary>
internal sealed record Intervals(double[] Lower, double[] Upper)
{
    public (double Lower, double Upper) this[int cell] => (Lower[cell], Upper[cell]);
}

/// <summary>
/// The 2.5% and 97.5% quantiles of many cells over a known number of samples, exactly, keeping only the most extreme
/// twentieth of the values.
/// </summary>
internal sealed unsafe class Tails(int cells, int samples)
{
    // Up to this many, whole vectors of cells are kept sorted by swaps with no branch. Past it, each cell has a heap.
    private const int MostSorted = 32;
    private readonly int kept = Kept(samples);

    // The least values, and the least of the negated values; for each vector of cells, by rank and then lane.
    private double[][] sides = [Unfilled(cells, samples), Unfilled(cells, samples)];

    public static int Kept(int samples) => samples == 0 ? 0 : (int)((samples - 1) * 0.025) + 2;

    /// <summary>R's type 7 quantile, from the two values on either side of it.</summary>
    public static double Between(double below, double above, double position) =>
        below + ((above - below) * (position - Math.Floor(position)));

    /// <summary>Takes several samples at once, which is kinder to the cache than one at a time.</summary>
    /// <param name="batch">Each sample's values, from the first of these cells.</param>
    /// <param name="count">How many samples.</param>
    /// <param name="first">The first cell, at the start of a vector.</param>
    /// <param name="length">How many cells.</param>
    public void Add(double** batch, int count, int first, int length)
    {
        fixed (double* low = &sides[0][first * kept], high = &sides[1][first * kept])
        {
            if (kept <= MostSorted)
            {
                Simd.Run(new Insert(batch, count, low, high, kept), length);
            }
            else
            {
                Simd.Run(new Push(batch, count, low, high, kept), length);
            }
        }
    }

    /// <summary>Each cell's two quantiles. Nothing can be added afterwards.</summary>
    public Intervals Finish()
    {
        var intervals = new Intervals(new double[cells], new double[cells]);
        for (int cell = 0; cell < cells; cell++)
        {
            (intervals.Lower[cell], intervals.Upper[cell]) = (Quantile(sides[0], cell), 0 - Quantile(sides[1], cell));
        }

        Array.ForEach(sides, side => ArrayPool<double>.Shared.Return(side));
        sides = [];
        return intervals;
    }

    private static double[] Unfilled(int cells, int samples)
    {
        double[] values = ArrayPool<double>.Shared.Rent(cells * Kept(samples));
        values.AsSpan(0, cells * Kept(samples)).Fill(double.PositiveInfinity);
        return values;
    }

    private double Quantile(double[] side, int cell)
    {
        double Rank(int rank) => side[((cell & -Simd.Width) * kept) + (rank * Simd.Width) + (cell & (Simd.Width - 1))];

        // A heap has its largest value on top, and the next in one of the two places below.
        return samples == 1 ? Rank(0)
            : kept > MostSorted ? Between(Math.Max(Rank(1), Rank(2)), Rank(0), (samples - 1) * 0.025)
            : Between(Rank(kept - 2), Rank(kept - 1), (samples - 1) * 0.025);
    }

    private readonly struct Insert(double** batch, int count, double* low, double* high, int kept) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            nint start = ((i & -Simd.Width) * kept) + (i & (Simd.Width - 1));
            Into<V>(low + start, i, 1);
            Into<V>(high + start, i, -1);
        }

        // Each lane's three least of the batch go in together, which is far fewer insertions than one for each sample that has any.
        [MethodImpl(Simd.Inline)]
        private void Into<V>(double* ranks, nint i, double sign)
            where V : struct, ILanes<V>
        {
            V first = double.PositiveInfinity,
                second = first,
                third = first,
                fourth = first,
                bar = V.Load(ranks + ((kept - 1) * Simd.Width));
            for (int sample = 0; sample < count; sample++)
            {
                V value = V.Load(batch[sample] + i) * sign;
                fourth = V.Min(fourth, V.Max(third, value));
                third = V.Min(third, V.Max(second, value));
                second = V.Min(second, V.Max(first, value));
                first = V.Min(first, value);
            }

            if (V.Any(fourth < bar))
            {
                for (int sample = 0; sample < count; sample++)
                {
                    Place(ranks, V.Load(batch[sample] + i) * sign);
                }
            }
            else if (Place(ranks, first) && Place(ranks, second))
            {
                Place(ranks, third);
            }
        }

        [MethodImpl(Simd.Inline)]
        private bool Place<V>(double* ranks, V value)
            where V : struct, ILanes<V>
        {
            double* last = ranks + ((kept - 1) * Simd.Width);
            V here = V.Load(last);
            if (!V.Any(value < here))
            {
                return false;
            }

            for (; last > ranks; last -= Simd.Width)
            {
                V below = V.Load(last - Simd.Width);
                V.Store(last, V.Min(here, V.Max(below, value)));
                here = below;
            }

            V.Store(ranks, V.Min(here, value));
            return true;
        }
    }

    private readonly struct Push(double** batch, int count, double* low, double* high, int kept) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            nint start = ((i & -Simd.Width) * kept) + (i & (Simd.Width - 1));
            for (int sample = 0; sample < count; sample++)
            {
                V value = V.Load(batch[sample] + i);
                if (V.Any((value < V.Load(low + start)) | (-value < V.Load(high + start))))
                {
                    for (int lane = 0; lane < V.Count; lane++)
                    {
                        Replace(low + start + lane, batch[sample][i + lane], kept);
                        Replace(high + start + lane, -batch[sample][i + lane], kept);
                    }
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private static void Replace(double* heap, double value, int size)
        {
            if (value >= *heap)
            {
                return;
            }

            nint at = 0;
            for (nint child = 1; child < size; child = (2 * at) + 1)
            {
                child += child + 1 < size && heap[(child + 1) * Simd.Width] > heap[child * Simd.Width] ? 1 : 0;
                if (heap[child * Simd.Width] <= value)
                {
                    break;
                }

                heap[at * Simd.Width] = heap[child * Simd.Width];
                at = child;
            }

            heap[at * Simd.Width] = value;
        }
    }
}
