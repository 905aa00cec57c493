using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace IndivCtstm.Tests;

/// <summary>Cumulative hazards straight from their textbook formulas. They share no code with the library's.</summary>
internal static class PlainFamilies
{
    public static double LogNormal(double t, double mean, double sd) => -Math.Log(Normal.CDF(0, 1, -(Math.Log(t) - mean) / sd));

    public static double Gamma(double t, double shape, double rate) => -Math.Log(SpecialFunctions.GammaUpperRegularized(shape, rate * t));

    public static double GeneralisedGamma(double t, double mu, double sigma, double q)
    {
        double a = 1 / (q * q), x = a * Math.Exp(q * (Math.Log(t) - mu) / sigma);
        return -Math.Log(q > 0 ? SpecialFunctions.GammaUpperRegularized(a, x) : SpecialFunctions.GammaLowerRegularized(a, x));
    }

    public static double Piecewise(double t, double[] times, double[] rates)
    {
        double sum = 0;
        for (int k = 0; k < times.Length && times[k] < t; k++)
        {
            sum += rates[k] * (Math.Min(t, k + 1 < times.Length ? times[k + 1] : t) - times[k]);
        }

        return sum;
    }

    public static double Spline(double t, double[] gammas, double[] knots, SplineScale scale)
    {
        double x = Math.Log(t), s = gammas[0] + (gammas[1] * x);
        double Cube(double knot) => x > knot ? (x - knot) * (x - knot) * (x - knot) : 0;
        for (int j = 1; j < knots.Length - 1; j++)
        {
            double share = (knots[^1] - knots[j]) / (knots[^1] - knots[0]);
            s += gammas[j + 1] * (Cube(knots[j]) - (share * Cube(knots[0])) - ((1 - share) * Cube(knots[^1])));
        }

        return scale switch
        {
            SplineScale.Hazard => Math.Exp(s),
            SplineScale.Odds => Math.Log(1 + Math.Exp(s)),
            _ => -Math.Log(Normal.CDF(0, 1, -s)),
        };
    }

    /// <summary>The fractional polynomial h = level * t^power * exp(-decay * t), whose integral is an incomplete gamma function.</summary>
    public static double PowerAndDecay(double t, double level, double power, double decay) =>
        level * Math.Pow(decay, -power - 1) * SpecialFunctions.GammaLowerIncomplete(power + 1, decay * t);
}
