using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>Adds up, for each year, many values per year that each last between two times. A span's length costs nothing.</summary>
/// <remarks>
/// A span is all the time before its end, less all the time before its start. The time before some time is a part of its own year, and
/// the whole of each year before that.
/// </remarks>
internal sealed unsafe class YearHistogram
{
    // Neighbours add to different copies of a year's sums, so that they need not wait for each other.
    private const int Copies = 4;

    private readonly int years;
    private readonly Buffer<Vector128<double>> partsAndWholes;
    private readonly Buffer<double> values, keys, pickedValues;
    private readonly Buffer<long> lanes, picked;

    public YearHistogram(int years, Arena arena, int size)
    {
        (this.years, partsAndWholes) = (years, arena.Take<Vector128<double>>(years * Copies));
        (values, keys, pickedValues) = (arena.Take<double>(size), arena.Take<double>(size), arena.Take<double>(size));
        (lanes, picked) = (arena.Take<long>(size), arena.Take<long>(size));
        for (int i = 0; i < size; i++)
        {
            lanes[i] = i;
        }
    }

    /// <summary>Fills in each year's weighted sum. The last year runs on without end.</summary>
    [MethodImpl(Simd.Apart)]
    public void Measure(Operand perYear, Operand weights, Operand from, Operand until, int count, double* to)
    {
        Simd.Run(new Weigh(perYear, weights, from, until, values, keys), count);
        count = Arrays.Choose(keys, 1, lanes, values, picked, pickedValues, count);
        Vector128<double>* sums = partsAndWholes;
        long* at = picked;
        double* amounts = pickedValues;
        double last = years - 1, whole = 0, most = 0;
        for (nint j = 0; j < count; j++)
        {
            Vector128<double>* copy = sums + (j & (Copies - 1));
            Add(copy, until[(nint)at[j]], amounts[j], last);
            Add(copy, from[(nint)at[j]], -amounts[j], last);
        }

        for (int year = years - 1; year >= 0; year--)
        {
            Vector128<double>* own = sums + (year * Copies);
            Vector128<double> sum = own[0] + own[1] + (own[2] + own[3]);
            own[0] = own[1] = own[2] = own[3] = default;
            to[year] = whole + sum[0];

            // Once every span has been passed, what is left is rounding.
            (most, whole) = (Math.Max(most, Math.Abs(whole)), whole + sum[1]);
            whole = Math.Abs(whole) > 1e-12 * most ? whole : 0;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(Vector128<double>* sums, double time, double value, double last)
    {
        double year = Math.Floor(double.MinNative(time, last));
        sums[double.ConvertToIntegerNative<nint>(year) * Copies] += Vector128.Create(value * (time - year), value);
    }

    private readonly struct Weigh(Operand perYear, Operand weights, Operand from, Operand until, double* values, double* keys) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V value = perYear.At<V>(i) * weights.At<V>(i);
            V.Store(values + i, value);
            V.Store(keys + i, V.Select((until.At<V>(i) > from.At<V>(i)) & ~V.Equal(value, 0), 1, 0));
        }
    }
}
