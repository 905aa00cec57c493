using System.Runtime.CompilerServices;
using IndivCtstm.Expressions;
using IndivCtstm.Families.Special;
using IndivCtstm.Vectors;

namespace IndivCtstm.Families;

/// <summary>
/// A spline in log time. Arguments: the checked least slope, gamma 0 and 1, log reach, the last knot, then each other knot and its
/// cube's multiple.
/// </summary>
/// <typeparam name="TLink">Gives H from the spline's value, and back. It has no arguments.</typeparam>
internal sealed unsafe class SplineFamily<TLink> : Family
    where TLink : struct, IFormula
{
    private const int MostSteps = 200, Stretch = 256;

    public static SplineFamily<TLink> Instance { get; } = new();

    [MethodImpl(Simd.Hot)]
    public override void Cumulative(ReadOnlySpan<Operand> arguments, Operand time, double* to, int count)
    {
        Elementwise.Log(time, to, count);
        fixed (Operand* p = arguments)
        {
            Simd.Run(new Forward(p, arguments.Length, to), count);
        }
    }

    // Two steps leave most lanes one short of the answer. Each has a sweep of its own, in which no vector waits for another.
    [MethodImpl(Simd.Hot)]
    public override void Inverse(ReadOnlySpan<Operand> arguments, Operand hazard, double* to, int count)
    {
        double* targets = stackalloc double[Stretch];
        fixed (Operand* p = arguments)
        {
            for (int first = 0; first < count; first += Stretch)
            {
                var lanes = new Search(p, arguments.Length, first, targets, to + first);
                int size = Math.Min(Stretch, count - first);
                Family<TLink>.Instance.Inverse([], hazard.From(first), targets, size);
                Simd.Run(new Guess(lanes), size);
                Simd.Run(new Step(lanes), size);
                Simd.Run(new Step(lanes), size);
                Simd.Run(new Settle(lanes), size);
            }
        }

        Elementwise.Exp(to, to, count);
    }

    [MethodImpl(Simd.Inline)]
    private static V Value<V>(V x, Arguments<V> p, out V slope, out V halfBend)
        where V : struct, ILanes<V>
    {
        // Past the last knot the cubes cancel to a line; following that line keeps the digits.
        V inner = V.Min(x, p[4]), value = V.MulAdd(inner, p[2], p[1]), squares = 0, lines = 0;
        for (int k = 5; k < p.Count; k += 2)
        {
            V past = V.Max(inner - p[k], 0), line = past * p[k + 1], part = past * line;
            (value, squares, lines) = (V.MulAdd(part, past, value), squares + part, lines + line);
        }

        (slope, halfBend) = (V.MulAdd(squares, 3, p[2]), lines * 3);
        return V.MulAdd(x - inner, slope, value);
    }

    [MethodImpl(Simd.Inline)]
    private static V Halley<V>(V x, V miss, V slope, V halfBend)
        where V : struct, ILanes<V> => x - (miss * slope / V.Max((slope * slope) - (miss * halfBend), slope * slope * 0.5));

    /// <summary>A stretch of lanes: the values that the spline is to reach in them, and the log times found so far.</summary>
    private readonly struct Search(Operand* p, int length, int first, double* targets, double* found)
    {
        public double* Targets => targets;

        public double* Found => found;

        [MethodImpl(Simd.Inline)]
        public Arguments<V> At<V>(nint i)
            where V : struct, ILanes<V> => new(p, length, first + i);
    }

    private readonly struct Forward(Operand* p, int length, double* logTimes) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            var own = new Arguments<V>(p, length, i);
            V x = V.Load(logTimes + i), begun = x > double.NegativeInfinity;
            V h = TLink.Cumulative(Value(V.Select(begun, x, 1), own, out _, out _), own);
            V.Store(logTimes + i, V.Select(begun, V.Select(h > Huge, Huge, h), 0));
        }
    }

    // Before the first knot the spline is a line. Past the reach it may fall, so a target that is not met by then never is.
    private readonly struct Guess(Search lanes) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            Arguments<V> p = lanes.At<V>(i);
            V target = V.Load(lanes.Targets + i), low = p[5], high = p[3];
            V atLow = V.MulAdd(low, p[2], p[1]), atHigh = Value(high, p, out _, out _);
            V going = (target > atLow) & (target <= atHigh) & (low < high);
            V x = V.MulAdd(target - atLow, V.Select(going, high - low, 1) / V.Select(going, atHigh - atLow, p[2]), low);
            V.Store(lanes.Found + i, V.Select(target > atHigh, double.PositiveInfinity, x));

            // A lane that has its answer is left with no target.
            V.Store(lanes.Targets + i, V.Select(going, target, double.NaN));
        }
    }

    private readonly struct Step(Search lanes) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            Arguments<V> p = lanes.At<V>(i);
            V x = V.Load(lanes.Found + i), miss = Value(x, p, out V slope, out V halfBend) - V.Load(lanes.Targets + i);
            V next = Halley(x, miss, slope, halfBend);
            V.Store(lanes.Found + i, V.Select((next >= p[5]) & (next <= p[3]), next, x));
        }
    }

    // Halley's method inside a bracket, to 1e-10 in log time.
    private readonly struct Settle(Search lanes) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            Arguments<V> p = lanes.At<V>(i);
            V x = V.Load(lanes.Found + i), target = V.Load(lanes.Targets + i), low = p[5], high = p[3], going = V.Equal(target, target);
            for (int count = 0; V.Any(going); count++)
            {
                if (count == MostSteps)
                {
                    GiveUp();
                }

                V miss = Value(x, p, out V slope, out V halfBend) - target;
                (low, high) = (V.Select(miss < 0, x, low), V.Select(miss < 0, high, x));
                V next = Halley(x, miss, slope, halfBend), inside = (next >= low) & (next <= high) & ((V)count < 20);
                next = V.Select(inside, next, (low + high) * 0.5);

                // A step of d leaves less than Newton's would, which is d^2 times half the bend over the slope.
                V step = V.Abs(next - x), settled = inside & (step < 1e-5) & (step * step * V.Abs(halfBend) < slope * 1e-11);
                x = V.Select(going, next, x);
                going &= (step > 1e-10) & ~settled;
            }

            V.Store(lanes.Found + i, x);
        }

        private static void GiveUp() =>
            throw new ModelException(null, $"a spline could not be inverted in {MostSteps} steps; its parameters are too extreme.");
    }
}

internal readonly struct HazardLink : IFormula
{
    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => V.Exp(t);

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => V.Log(h);
}

internal readonly struct OddsLink : IFormula
{
    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => Elementary<V>.Softplus(t);

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => Elementary<V>.InverseSoftplus(h);
}

internal readonly struct NormalLink : IFormula
{
    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => NormalTail<V>.Cumulative(t);

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => NormalTail<V>.Inverse(h);
}
