using IndivCtstm.Families.Special;
using IndivCtstm.Faults;
using IndivCtstm.Vectors;

namespace IndivCtstm.Families;

/// <summary>A Royston-Parmar spline.</summary>
internal sealed class SplineEntry() : FamilyEntry("spline", "gammas", "knots", "scale")
{
    public static Survival Of(IEnumerable<Expr> gammas, IEnumerable<double> knots, SplineScale scale)
    {
        Expr[] given = [.. gammas];
        double[] k = [.. knots];
        if (given.Length != k.Length || k.Length is < 2 or > 100)
        {
            return Survival.Faulty(
                "spline", $"there are {given.Length} gammas and {k.Length} knots; there must be as many of each, from 2 to 100.");
        }

        if (!k.All(knot => Math.Abs(knot) < 700) || k.Zip(k.Skip(1)).Any(pair => pair.First >= pair.Second))
        {
            return Survival.Faulty(
                "spline",
                $"the knots are {string.Join(", ", k.Select(Phrase.Number))}; they must rise, and be logarithms of times.");
        }

        // The natural basis, regrouped as a line plus a multiple of (x - knot)^3 beyond each knot but the last.
        Expr[] g = Survival.Numbered(given, "gammas", Rule.Finite);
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
            SplineScale.Hazard => SplineFamily<HazardLink>.Instance,
            SplineScale.Odds => SplineFamily<OddsLink>.Instance,
            SplineScale.Normal => SplineFamily<NormalLink>.Instance,
            _ => throw new ArgumentOutOfRangeException(nameof(scale)),
        };
        return new("spline", family, [slope, g[0], start, .. shape[1..]],
            ("gammas", given), ("knots", k.Select(knot => (Expr)knot).ToArray()), ("scale", scale.ToString().ToLowerInvariant()));
    }

    public override Survival Read(IFamilyKeys given) =>
        Of(given.Values("gammas"), given.Numbers("knots"), given.Word<SplineScale>("scale"));

    /// <summary>The least slope, from the first slope, the last log time that counts, the last knot, then each knot and cube.</summary>
    /// <remarks>The slope is a parabola between knots, so its least value is at an end or at a vertex.</remarks>
    public static double LeastSlope(ReadOnlySpan<double> p)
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

/// <summary>A spline whose knots are known. Its predictors are its value and its slope in log time.</summary>
internal sealed class KnottedSpline(double[] knots, SplineScale scale) : FittableFamily(
    "spline", [.. knots.Select((_, k) => new FamilyParameter($"gamma{Phrase.Number(k)}", Rule.Finite, ParameterLink.Identity, k == 0))])
{
    public double[] Knots => knots;

    public SplineScale Scale => scale;

    public override bool HasBasis => true;

    public override int Predictors => 2;

    public override Survival Make(Expr[] p) => SplineEntry.Of(p, knots, scale);

    public override Taylor Cumulative(in FitTime t, ReadOnlySpan<Taylor> p) => scale switch
    {
        SplineScale.Hazard => HazardLink.Cumulative(p[0], default),
        SplineScale.Odds => OddsLink.Cumulative(p[0], default),
        _ => NormalLink.Cumulative(p[0], default),
    };

    public override Taylor LogHazard(in FitTime t, ReadOnlySpan<Taylor> p) => Taylor.Log(p[1]) - t.Log + scale switch
    {
        SplineScale.Hazard => p[0],
        SplineScale.Odds => -Elementary<Taylor>.Softplus(-p[0]),
        _ => NormalTail<Taylor>.LogDensity(p[0]) + Cumulative(t, p),
    };

    public override double[][] Starts(RoughWeibull like)
    {
        double slope = (scale == SplineScale.Hazard ? 1 : scale == SplineScale.Odds ? 1.3 : 1 / 1.3) / like.Spread;
        return [[-slope * (scale == SplineScale.Hazard ? like.Centre : like.LogMedian), slope, .. new double[knots.Length - 2]]];
    }

    public override double Basis(int predictor, int parameter, double logTime)
    {
        if (parameter < 2)
        {
            return predictor == 1 ? parameter : parameter == 0 ? 1 : logTime;
        }

        // Past the last knot the cubes cancel to a line; following that line keeps the digits.
        double inner = Math.Min(logTime, knots[^1]), share = FirstKnotsShare(parameter - 1);
        double past = Math.Max(inner - knots[parameter - 1], 0), pastFirst = Math.Max(inner - knots[0], 0);
        double slope = 3 * ((past * past) - (share * pastFirst * pastFirst));
        return predictor == 1 ? slope : (past * past * past) - (share * pastFirst * pastFirst * pastFirst) + ((logTime - inner) * slope);
    }

    public override bool GoesNegative(ReadOnlySpan<double> linked)
    {
        List<double> shape = [linked[1], double.PositiveInfinity, knots[^1], knots[0], 0];
        for (int j = 1; j < knots.Length - 1; j++)
        {
            shape[4] -= linked[j + 1] * FirstKnotsShare(j);
            shape.AddRange(knots[j], linked[j + 1]);
        }

        return SplineEntry.LeastSlope([.. shape]) <= 0;
    }

    private double FirstKnotsShare(int knot) => (knots[^1] - knots[knot]) / (knots[^1] - knots[0]);
}
