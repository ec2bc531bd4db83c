using BenchmarkDotNet.Attributes;
using SymTensorFast.Kernels;

namespace SymTensorFast.Benchmarks;

/// <summary>A proximal gradient step on three factors of 1,000 regions.</summary>
public class SoftThresholdBenchmarks
{
    private const int Length = 3000;
    private const double Step = 0.5;
    private const double Penalty = 0.4;

    private readonly double[] _point = [.. Enumerable.Range(0, Length).Select(i => Math.Sin(i * i))];
    private readonly double[] _slope = [.. Enumerable.Range(0, Length).Select(i => Math.Cos(i))];
    private readonly double[] _weights = [.. Enumerable.Repeat(Penalty, Length)];
    private readonly double[] _destination = new double[Length];

    [Benchmark(Baseline = true)]
    public void Scalar()
    {
        for (int i = 0; i < Length; i++)
        {
            double moved = _point[i] - (Step * _slope[i]);
            _destination[i] = Math.CopySign(Math.Max(Math.Abs(moved) - (Step * Penalty), 0), moved);
        }
    }

    [Benchmark]
    public void Vectorised() => SoftThreshold.Step(_point, _slope, Step, _weights, _destination);
}
