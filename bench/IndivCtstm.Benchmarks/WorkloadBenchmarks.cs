using BenchmarkDotNet.Attributes;

namespace IndivCtstm.Benchmarks;

/// <summary>A whole job, warm, on one core and on two.</summary>
[MemoryDiagnoser]
public abstract class WorkloadBenchmarks
{
    private Workload? workload;

    public abstract string Name { get; set; }

    [Params(1, 2)]
    public int Threads { get; set; }

    [GlobalSetup]
    public void Load() => workload = Workload.Named(Name);

    [Benchmark]
    public Results Run() => workload!.Run(Threads);
}

/// <summary>The work that hesim is timed on too.</summary>
public class ComparedBenchmarks : WorkloadBenchmarks
{
    public static IEnumerable<string> Names => Workload.Compared;

    [ParamsSource(nameof(Names))]
    public override string Name { get; set; } = "";
}

/// <summary>How time grows with patients, samples, transitions taken, time points and states.</summary>
public class GrowthBenchmarks : WorkloadBenchmarks
{
    public static IEnumerable<string> Names => Workload.Growth;

    [ParamsSource(nameof(Names))]
    public override string Name { get; set; } = "";
}
