using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace IndivCtstm;

/// <summary>A hash of all that a model says about what is simulated, whether it came from a file or from code.</summary>
/// <remarks>
/// Records are walked field by field, so that nothing added to <see cref="Definition"/> can be forgotten here. The hash is
/// therefore comparable within one release only. Settings are left out: a header lists them, so that a difference can be named.
/// </remarks>
internal sealed class ModelHash : IDisposable
{
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly Dictionary<Expr, int> seen = new(ReferenceEqualityComparer.Instance);
    private bool hasCustomHazard;

    public static string Of(RunPlan plan)
    {
        using var model = new ModelHash();
        var blank = new Definition("");
        model.Add(plan.Model.Definition with
        {
            Name = "",
            Samples = 0,
            Seed = 0,
            PatientCount = null,
            Horizon = null,
            Engine = default,
            Sampling = default,
            Cycle = null,
            Threshold = null,
            WillingnessToPay = null,
            Currency = "",
            Ranges = blank.Ranges,
            ParameterGroups = blank.ParameterGroups,
            Scenarios = blank.Scenarios,
            Warnings = blank.Warnings,
            Inputs = blank.Inputs,
        });

        // A user's function cannot be read, so it is known by what it does to a small base case.
        if (model.hasCustomHazard)
        {
            Cycle? cycle = plan.Settings.Cycle;
            Engine engine = cycle is null ? Engine.Individual : Engine.Cohort;
            var small = new RunOptions { Samples = 0, Patients = 2_048, Seed = 1, Times = [0], Cycle = cycle, Engine = engine };
            Results probe = Simulation.Run(plan.Model, small);
            model.AddRounded(probe.ByState.Select(row => row.Mean));
        }

        return Convert.ToHexStringLower(model.hash.GetHashAndReset());
    }

    /// <summary>A hash of the first sample's parameters. It tells whether another release would draw the same.</summary>
    public static string OfDraws(RunPlan plan)
    {
        using var draws = new ModelHash();
        RunOptions first = plan.Options with { Samples = Math.Min(plan.Settings.Samples, 1) };
        draws.AddRounded(new ParameterDraws(plan.Compiled, new RunSettings(plan.Compiled, first)).Values.SelectMany(values => values));
        return Convert.ToHexStringLower(draws.hash.GetHashAndReset());
    }

    public void Dispose() => hash.Dispose();

    // Another processor may differ in the last digits.
    private void AddRounded(IEnumerable<double> values) => Add(values.Select(value => value.ToString("G8", CultureInfo.InvariantCulture)));

    private void AddBytes(char tag, ReadOnlySpan<byte> bytes)
    {
        hash.AppendData(MemoryMarshal.AsBytes<int>([tag, bytes.Length]));
        hash.AppendData(bytes);
    }

    private void AddAll(params object?[] values) => Add(values);

    private void Add(object? value)
    {
        switch (value)
        {
            case null:
                AddBytes('0', []);
                break;
            case string text:
                AddBytes('t', Encoding.UTF8.GetBytes(text));
                break;
            case IConvertible number:
                AddBytes('n', MemoryMarshal.AsBytes<double>([number.ToDouble(CultureInfo.InvariantCulture)]));
                break;
            case double[] numbers:
                AddBytes('v', MemoryMarshal.AsBytes<double>(numbers));
                break;
            case IEnumerable items:
                AddBytes('[', []);
                foreach (object? item in items)
                {
                    Add(item);
                }

                AddBytes(']', []);
                break;
            case Expr expr:
                AddExpression(expr);
                break;
            default:
                AddPart(value);
                break;
        }
    }

    // Shared parts are taken once, or a formula that doubles at each step would never end.
    private void AddExpression(Expr expr)
    {
        if (expr.Op is Op.Placed or Op.Check)
        {
            AddExpression(expr.Arguments[0]);
        }
        else if (seen.TryAdd(expr, seen.Count))
        {
            AddAll(expr.Op, expr.Number, expr.Detail, expr.Arguments);
        }
        else
        {
            Add(seen[expr]);
        }
    }

    private void AddPart(object part)
    {
        Add(part.GetType().Name);
        switch (part)
        {
            case Table table:
                foreach (TableColumn column in table.Columns)
                {
                    AddAll(column.Name, (object?)column.Numbers ?? Enumerable.Range(0, column.Length).Select(column.Label));
                }

                Add(table.RowCount);
                break;
            case Survival survival:
                hasCustomHazard |= survival.Family is CustomFamily;
                AddAll(survival.Name, survival.Kind, survival.UnitsPerYear, survival.Given, survival.Arguments);
                break;
            case Prior prior:
                // Its words tell a beta by counts from a beta by mean, and a gamma's rate from its scale.
                AddAll(prior.Components, prior.Arguments, prior switch
                {
                    SuppliedDraws draws => draws.Table,
                    MultivariateNormalPrior normal => normal.Covariance,
                    _ => prior.ToString(),
                });
                break;
            case Covariate covariate:
                Add(covariate.Quantile(Expr.Named("")));
                break;
            case Delegate or Family:
                break;
            default:
                foreach (FieldInfo field in part.GetType().GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                    .Where(field => !field.Name.StartsWith("<Place", StringComparison.Ordinal)))
                {
                    Add(field.GetValue(part));
                }

                break;
        }
    }
}
