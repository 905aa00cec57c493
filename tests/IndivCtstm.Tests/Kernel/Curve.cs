using IndivCtstm.Evaluation;
using IndivCtstm.Vectors;

namespace IndivCtstm.Tests;

/// <summary>Reads one transition's cumulative hazard and its inverse through the kernel's own code.</summary>
internal sealed unsafe class Curve : IDisposable
{
    private const int Most = 1_024;
    private readonly Arena arena = new();
    private readonly Evaluator lanes;
    private readonly Hazard hazard;
    private readonly double* input, output, scratch;

    public Curve(Survival survival, double horizon = 1_000, Action<TransitionBuilder>? more = null, bool hasManyLanes = false)
    {
        var builder = new ModelBuilder("curve") { Horizon = horizon, Clock = Clock.Forward };
        TransitionBuilder transition = builder.Transition(builder.State("alive"), builder.State("dead"), survival);
        more?.Invoke(transition);
        CompiledModel model = builder.Build().Compiled;
        lanes = new Evaluator(model, arena, Most, 1) { HasManyLanes = hasManyLanes };
        lanes.SetSample(0);
        lanes.Supply(model.Graph.ResetOrigin, arena.Scalar(0));
        hazard = model.Exits[0].Hazard!;
        input = arena.Take<double>(Most);
        output = arena.Take<double>(Most);
        scratch = arena.Take<double>(Most);
    }

    public double[] Cumulative(params double[] times) => Read(hazard.Cumulative(lanes, Load(times), output));

    public double[] Inverse(params double[] hazards) => Read(hazard.Inverse(lanes, Load(hazards), output));

    public double[] Rate(params double[] times) => Read(hazard.Rate(lanes, Load(times), output, scratch));

    public static void AssertClose(double expected, double actual, double relative, string what = "") =>
        Assert.True(
            expected == actual || Math.Abs(actual - expected) <= relative * Math.Abs(expected),
            $"{what}: {actual:R} is not within {relative} of {expected:R}.");

    public void Dispose() => arena.Dispose();

    private Operand Load(double[] values)
    {
        values.CopyTo(new Span<double>(input, Most));
        Simd.Pad(input, values.Length);
        lanes.SetLanes(values.Length);
        return input;
    }

    private double[] Read(double* values) => new Span<double>(values, lanes.LaneCount).ToArray();
}
