using System.Runtime.CompilerServices;
using IndivCtstm.Data;
using IndivCtstm.Expressions;
using IndivCtstm.Faults;
using IndivCtstm.Vectors;

namespace IndivCtstm.Families;

/// <summary>Death by a table of yearly rates or probabilities.</summary>
internal sealed class LifeTableEntry() : FamilyEntry("life_table", "rates", "probabilities")
{
    public static Survival OfRates(LookupTable table) =>
        new("life_table", null, [Expr.Series(table.Name)], ("rates", table.Name)) { Kind = SurvivalKind.LifeTableRates, Table = table };

    public static Survival OfProbabilities(LookupTable table) =>
        new("life_table", null, [Expr.Series(table.Name)], ("probabilities", table.Name))
        {
            Kind = SurvivalKind.LifeTableProbabilities,
            Table = table,
        };

    public override Survival Read(IFamilyKeys given) => given.OneOf(Keys) == "rates"
        ? OfRates(given.LifeTable("rates", asProbabilities: false))
        : OfProbabilities(given.LifeTable("probabilities", asProbabilities: true));
}

/// <summary>A rate that is constant within each band of age. First argument: the table's series.</summary>
internal sealed unsafe class LifeTableFamily : Family
{
    // Stands for a probability of 1: death within about an hour, with H still finite.
    private const double CertainRate = 1e4;

    // A cumulative hazard is looked up by its exponent and this many bits after it, and as far as this many halvings below the last.
    private const int GuideBits = 5, GuideOctaves = 24;

    private readonly Series[] series;

    // Each series' bands, and after its last one that no height reaches.
    private readonly Band[] bands;

    // For each series and each short range of heights: the band at the foot of the range.
    private readonly int[] guide;
    private readonly TableSeries[] given;

    public LifeTableFamily(BandedTable table, bool probabilities)
    {
        table.Require(probabilities ? Rule.Share : Rule.NotNegative);
        (given, series) = (table.Series, new Series[table.Series.Length]);
        bands = new Band[given.Sum(one => one.Starts.Length + 1)];
        guide = new int[given.Length * Series.Ranges];
        for (int which = 0, next = 0; which < given.Length; which++, bands[next++] = new(0, 0, double.NaN, 0))
        {
            var (starts, first, height, isYearly) = (given[which].Starts, next, 0.0, true);
            for (int k = 0; k < starts.Length; k++)
            {
                double value = given[which].Values[k];
                double rate = probabilities ? Math.Min(Arithmetic.Apply(Op.ProbToRate, value), CertainRate) : value + 0.0;
                height += k == 0 ? 0 : bands[next - 1].Rate * (starts[k] - starts[k - 1]);
                bands[next++] = new(starts[k], rate, height, 1 / rate);
                isYearly &= starts[k] == starts[0] + k;
            }

            series[which] = new(first, starts[0], isYearly ? starts.Length - 1 : -1, RangeOf(height) + 1 - Series.Ranges);
            for (int range = 0, band = first; range < Series.Ranges; guide[(which * Series.Ranges) + range++] = band)
            {
                while (range > 0 && band + 1 < next && RangeOf(bands[band + 1].Height) < series[which].LowestRange + range)
                {
                    band++;
                }
            }
        }
    }

    /// <summary>The hazard at an age.</summary>
    public double Rate(double which, double age) => bands[BandAt((int)which, series[(int)which], age)].Rate;

    [MethodImpl(Simd.Hot)]
    public override void Cumulative(ReadOnlySpan<Operand> arguments, Operand time, double* to, int count)
    {
        Operand which = arguments[0];
        fixed (Band* all = bands)
        {
            if (which.IsScalar && series[(int)which[0]] is { LastYear: >= 0 } only)
            {
                // The exact engine mostly asks within one year of age, where H is a line.
                Band* band = all + only.First + YearOf(time[count / 2], only.Start, only.LastYear);
                if (Simd.FirstOutside(time, count, band->Start, band->Start + 1) < 0)
                {
                    Simd.Run(new Line(*band, time, to), count);
                }
                else
                {
                    Yearly(all + only.First, only.Start, only.LastYear, time, to, Simd.Padded(count));
                }

                return;
            }

            Series[] each = series;
            for (nint i = 0, end = Simd.Padded(count); i < end; i++)
            {
                int own = double.ConvertToIntegerNative<int>(which[i]);
                to[i] = all[BandAt(own, each[own], time[i])].HeightAt(time[i]);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Inverse(ReadOnlySpan<Operand> arguments, Operand hazard, double* to, int count)
    {
        Operand which = arguments[0];
        Series[] each = series;
        fixed (Band* all = bands)
        fixed (int* feet = guide)
        {
            for (nint i = 0, end = Simd.Padded(count); i < end; i++)
            {
                int own = double.ConvertToIntegerNative<int>(which[i]);
                double target = hazard[i];
                long range = RangeOf(target) - each[own].LowestRange;
                range &= ~(range >> 63);
                range += (Series.Ranges - 1 - range) & ((Series.Ranges - 1 - range) >> 63);
                Band* band = all + feet[(own * Series.Ranges) + range];

                // A range seldom holds more than one start, and that is passed without a branch.
                band += band[1].Height <= target ? 1 : 0;
                while (band[1].Height <= target)
                {
                    band++;
                }

                to[i] = band->Rate > 0 ? band->Start + ((target - band->Height) * band->PerRate) : double.PositiveInfinity;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static long RangeOf(double height) => BitConverter.DoubleToInt64Bits(height) >> (52 - GuideBits);

    [MethodImpl(Simd.Inline)]
    private static int YearOf(double age, double start, double last) =>
        double.ConvertToIntegerNative<int>(double.MaxNative(double.MinNative(age - start, last), 0));

    [MethodImpl(Simd.Apart)]
    private static void Yearly(Band* first, double start, double last, Operand ages, double* to, nint count)
    {
        for (nint i = 0; i < count; i++)
        {
            double age = ages[i];
            to[i] = first[(uint)YearOf(age, start, last)].HeightAt(age);
        }
    }

    [MethodImpl(Simd.Inline)]
    private int BandAt(int which, in Series own, double age) =>
        own.First + (own.LastYear >= 0 ? YearOf(age, own.Start, own.LastYear) : BandedTable.Last(given[which].Starts, age));

    /// <summary>A series' first band and its start; its last year, or -1 unless each band is a year; and its guide's first range.</summary>
    private readonly record struct Series(int First, double Start, double LastYear, long LowestRange)
    {
        public const int Ranges = GuideOctaves << GuideBits;
    }

    private readonly struct Line(Band band, Operand ages, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(to + i, ((ages.At<V>(i) - band.Start) * band.Rate) + band.Height);
    }

    private readonly record struct Band(double Start, double Rate, double Height, double PerRate)
    {
        [MethodImpl(Simd.Inline)]
        public double HeightAt(double age) => Height + (Rate * double.MaxNative(age - Start, 0));
    }
}
