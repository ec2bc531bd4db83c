using BenchmarkDotNet.Attributes;

namespace SymTensorFast.Benchmarks;

/// <summary>Predictors, scores and gradient for 1,000 subjects of 64 regions, on one thread.</summary>
public class PassBenchmarks : IDisposable
{
    private readonly PassFixture _double = new(1000, 64, Precision.Double);
    private readonly PassFixture _single = new(1000, 64, Precision.Single);
    private DensePass? _dense;

    [GlobalSetup(Target = nameof(TwoDgemvCalls))]
    public void LoadLibrary() => _dense = new DensePass(
        DensePass.FindLibrary() ?? throw new InvalidOperationException("Install OpenBLAS or oneMKL to time dgemv."), _double);

    [Benchmark(Baseline = true)]
    public void TwoDgemvCalls() => _dense!.Pass();

    [Benchmark]
    public void FusedDouble() => _double.Pass();

    [Benchmark]
    public void FusedSingle() => _single.Pass();

    [Benchmark]
    public float OnlyReadingDouble() => _double.Read();

    public void Dispose()
    {
        _double.Dispose();
        _single.Dispose();
        _dense?.Dispose();
        GC.SuppressFinalize(this);
    }
}
