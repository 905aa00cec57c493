using System.Text.Json;
using IndivCtstm.Families;
using IndivCtstm.Fitting;
using IndivCtstm.Shards;

namespace IndivCtstm.Files.ModelFiles.Fits;

/// <summary>Writes a fit as the JSON that <see cref="FittedModel"/> reads. It holds estimates, and no row of the data.</summary>
internal static class FitJson
{
    public static byte[] Of(FittedCurve fit)
    {
        fit.RequireConverged();
        CurveModel model = fit.Model;
        return Json.Object(json =>
        {
            json.WriteNumber("format", 1);
            json.WriteString("source", "ctstm fit");
            json.WriteString("dist", fit.Family);
            if (model.Family is KnottedSpline spline)
            {
                json.WriteString("scale", spline.Scale.ToString().ToLowerInvariant());
                json.WriteNumbers("knots", spline.Knots);
            }

            if (model.Cure is { } cure)
            {
                json.WriteString("cure", cure.ToString().ToLowerInvariant());
            }

            if (fit.Options.Background is not null)
            {
                json.WriteBoolean("excess_hazard", true);
            }

            json.WriteNumber("time_units_per_year", fit.Options.UnitsPerYear);
            WriteNamed(json, "coefficients", fit.Coefficients.Select(one => (one.Name, one.Estimate)));
            json.WriteArray("covariance", fit.Covariance, row =>
                json.WriteRawValue($"\n    [{string.Join(", ", row.Select(value => FormattableString.Invariant($"{value:R}")))}]"));
            json.WriteObjects("parameters", model.Terms.GroupBy(term => model.Parameters[term.Parameter]), terms =>
            {
                json.WriteString("name", terms.Key.Key);
                json.WriteString("link", terms.Key.Link.ToString().ToLowerInvariant());
                json.WriteObjects("terms", terms, term =>
                {
                    json.WriteString("coefficient", term.Name);
                    json.WriteObjects("factors", term.Column?.Factors ?? [], factor => WriteFactor(json, factor));
                });
            });
        });
    }

    /// <summary>A column's name as an expression reads it.</summary>
    public static string Expression(string name) =>
        char.IsLetter(name[0]) && name.All(c => char.IsLetterOrDigit(c) || c is '_' or '.')
            && name.ToUpperInvariant() is not ("AND" or "OR" or "NOT" or "TRUE" or "FALSE")
            ? name
            : $"`{name}`";

    private static void WriteFactor(Utf8JsonWriter json, CovariateFactor factor)
    {
        if (factor.Variable.Levels is not { } levels)
        {
            json.WriteString("expression", Expression(factor.Variable.Name));
            return;
        }

        json.WriteString("variable", factor.Variable.Name);
        WriteNamed(json, "levels", levels.Select((level, k) => (level, factor.Of(k))));
    }

    private static void WriteNamed(Utf8JsonWriter json, string key, IEnumerable<(string Name, double Value)> numbers)
    {
        json.WriteStartObject(key);
        foreach (var (name, value) in numbers)
        {
            json.WriteNumber(name, value);
        }

        json.WriteEndObject();
    }
}
