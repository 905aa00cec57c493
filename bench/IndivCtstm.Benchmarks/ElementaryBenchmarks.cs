using System.Numerics;
using System.Runtime.Intrinsics;
using BenchmarkDotNet.Attributes;
using IndivCtstm.Expressions;

namespace IndivCtstm.Benchmarks;

/// <summary>The runtime's exp and log beside ours, on 1,024 values. Both use the widest vectors that there are.</summary>
public unsafe class ElementaryBenchmarks
{
    private const int Count = 1_024;
    private readonly double[] input = [.. Enumerable.Range(1, Count).Select(k => k / 100.0)], output = new double[Count];

    [Params(false, true)]
    public bool Log { get; set; }

    [Benchmark(Baseline = true)]
    public void Runtime()
    {
        for (int i = 0; !Vector512.IsHardwareAccelerated && i < Count; i += Vector<double>.Count)
        {
            Vector<double> x = Vector.LoadUnsafe(ref input[i]);
            (Log ? Vector.Log(x) : Vector.Exp(x)).StoreUnsafe(ref output[i]);
        }

        for (int i = 0; Vector512.IsHardwareAccelerated && i < Count; i += Vector512<double>.Count)
        {
            Vector512<double> x = Vector512.LoadUnsafe(ref input[i]);
            (Log ? Vector512.Log(x) : Vector512.Exp(x)).StoreUnsafe(ref output[i]);
        }
    }

    [Benchmark]
    public void Ours()
    {
        fixed (double* from = input, to = output)
        {
            Elementwise.Apply(Log ? Op.Log : Op.Exp, from, from, to, Count);
        }
    }
}
