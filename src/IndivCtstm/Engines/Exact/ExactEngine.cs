namespace IndivCtstm;

/// <summary>Solves the continuous-time model without simulation.</summary>
internal sealed class ExactEngine(RunPlan plan, CancellationToken stop) : IEngine
{
    /// <summary>The relative error that it refines to.</summary>
    public const double Tolerance = 1e-4;

    public double Run(Unit unit, Span<double> sums)
    {
        stop.ThrowIfCancellationRequested();
        throw new NotSupportedException($"The exact engine cannot run \"{plan.Model.Name}\" yet.");
    }

    public void Dispose()
    {
    }
}
