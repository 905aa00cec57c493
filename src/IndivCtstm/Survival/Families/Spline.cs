using System.Runtime.CompilerServices;

namespace IndivCtstm;

/// <summary>What a Royston-Parmar spline s of log time describes.</summary>
public enum SplineScale
{
    /// <summary>The log cumulative hazard: H = exp(s).</summary>
    Hazard,

    /// <summary>The log cumulative odds: S = 1 / (1 + exp(s)).</summary>
    Odds,

    /// <summary>The probit of failure: S = 1 - Phi(s).</summary>
    Normal,
}

public sealed partial class Survival
{
    /// <summary>A Royston-Parmar spline, as flexsurvspline fits it. Its hazard must not go negative within the horizon.</summary>
    /// <param name="gammas">The coefficients, one for each knot.</param>
    /// <param name="knots">The knots on the scale of log time, rising, with both boundaries.</param>
    /// <param name="scale">What the spline describes.</param>
    public static Survival Spline(IEnumerable<Expr> gammas, IEnumerable<double> knots, SplineScale scale)
    {
        Expr[] given = [.. gammas];
        double[] k = [.. knots];
        if (given.Length != k.Length || k.Length is < 2 or > 100)
        {
            return Faulty("spline", $"there are {given.Length} gammas and {k.Length} knots; there must be as many of each, from 2 to 100.");
        }

        if (!k.All(knot => Math.Abs(knot) < 700) || k.Zip(k.Skip(1)).Any(pair => pair.First >= pair.Second))
        {
            return Faulty(
                "spline",
                $"the knots are {string.Join(", ", k.Select(Words.Number))}; they must rise, and be logarithms of times.");
        }

        // The natural basis, regrouped as a line plus a multiple of (x - knot)^3 beyond each knot but the last.
        Expr[] g = Numbered(given, "gammas", Rule.Finite);
        Expr first = 0;
        for (int j = 1; j < k.Length - 1; j++)
        {
            first -= g[j + 1] * ((k[^1] - k[j]) / (k[^1] - k[0]));
        }

        Expr top = Expr.Log(Expr.Max(Expr.Reach, 1e-300));
        Expr[] shape = [g[1], top, k[^1], k[0], first, .. k[1..^1].SelectMany((knot, j) => new[] { knot, g[j + 2] })];
        Expr slope = Expr.Function(LeastSlope, shape).At(given[1].Place).Checked(
            "the spline's least slope within the horizon", new(-1e-12, double.MaxValue, "0 or more, or the hazard goes negative"));
        Expr start = g[1]
            .At(given[1].Place)
            .Checked("the spline's first slope", Rule.Positive with { Wording = "more than 0, or the hazard is negative" });
        Family family = scale switch
        {
            SplineScale.Hazard => Family<SplineFormula<HazardLink>>.Instance,
            SplineScale.Odds => Family<SplineFormula<OddsLink>>.Instance,
            SplineScale.Normal => Family<SplineFormula<NormalLink>>.Instance,
            _ => throw new ArgumentOutOfRangeException(nameof(scale)),
        };
        return new("spline", family, [slope, g[0], start, .. shape[1..]],
            ("gammas", given), ("knots", k.Select(knot => (Expr)knot).ToArray()), ("scale", scale.ToString().ToLowerInvariant()));
    }

    // The slope is a parabola between knots, so its least value is at an end or at a vertex.
    private static double LeastSlope(ReadOnlySpan<double> p)
    {
        double least = p[0], slope = p[0], bend = 0, cubes = 0;
        for (int j = 3; j < p.Length && p[j] < p[1]; j += 2)
        {
            double width = Math.Min(p[1], j + 2 < p.Length ? p[j + 2] : p[2]) - p[j];
            cubes += p[j + 1];
            double vertex = cubes > 0 ? Math.Clamp(-bend / (6 * cubes), 0, width) : 0;
            least = Math.Min(least, slope + (vertex * (bend + (3 * cubes * vertex))));
            slope += width * (bend + (3 * cubes * width));
            bend += 6 * cubes * width;
            least = Math.Min(least, slope);
        }

        return least;
    }
}

/// <summary>
/// Arguments: the checked least slope, gamma 0 and 1, log reach, the last knot, then each other knot and its cube's multiple.
/// </summary>
/// <typeparam name="TLink">Gives H from the spline's value, and back.</typeparam>
internal readonly struct SplineFormula<TLink> : IFormula
    where TLink : struct, IFormula
{
    private const int MostSteps = 200;

    [MethodImpl(Simd.Inline)]
    public static V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V> => TLink.Cumulative(Value(V.Log(t), p, out _), p);

    [MethodImpl(Simd.Inline)]
    public static V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V> => V.Exp(Solve(TLink.Inverse(h, p), p));

    // Newton's method inside a bracket, to 1e-10 in log time. Past the reach the spline may fall, so the search stops there.
    [MethodImpl(Simd.Apart)]
    private static V Solve<V>(V target, Arguments<V> p)
        where V : struct, ILanes<V>
    {
        V low = p[5], high = p[3], atLow = V.MulAdd(low, p[2], p[1]), atHigh = Value(high, p, out _);
        V going = (target > atLow) & (target <= atHigh) & (low < high);
        V x = V.Select(going, V.MulAdd(high - low, (target - atLow) / (atHigh - atLow), low), (target - p[1]) / p[2]);
        for (int count = 0; V.Any(going); count++)
        {
            if (count == MostSteps)
            {
                throw new ModelException(null, $"a spline could not be inverted in {MostSteps} steps; its parameters are too extreme.");
            }

            V miss = Value(x, p, out V slope) - target;
            (low, high) = (V.Select(miss < 0, x, low), V.Select(miss < 0, high, x));
            V next = x - (miss / slope), inside = (next >= low) & (next <= high) & ((V)count < 20);
            next = V.Select(inside, next, (low + high) * 0.5);
            V moved = V.Abs(next - x) > 1e-10;
            x = V.Select(going, next, x);
            going &= moved;
        }

        return V.Select(target > atHigh, double.PositiveInfinity, x);
    }

    [MethodImpl(Simd.Inline)]
    private static V Value<V>(V x, Arguments<V> p, out V slope)
        where V : struct, ILanes<V>
    {
        // Past the last knot the cubes cancel to a line; following that line keeps the digits.
        V inner = V.Min(x, p[4]), value = V.MulAdd(inner, p[2], p[1]), squares = 0;
        for (int k = 5; k < p.Count; k += 2)
        {
            V past = V.Max(inner - p[k], 0), part = past * past * p[k + 1];
            (value, squares) = (V.MulAdd(part, past, value), squares + part);
        }

        slope = V.MulAdd(squares, 3, p[2]);
        return V.MulAdd(x - inner, slope, value);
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
