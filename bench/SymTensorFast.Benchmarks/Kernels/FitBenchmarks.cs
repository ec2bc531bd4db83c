using BenchmarkDotNet.Attributes;

namespace SymTensorFast.Benchmarks;

/// <summary>A whole fit of the two-box study, start included: 1,100 subjects, 64 regions, rank 3, one thread.</summary>
public class FitBenchmarks : IDisposable
{
    private static readonly FitOptions Options = new() { Penalty = 0.014, MaxThreads = 1 };

    private readonly SimulatedStudy _study = Simulation.Generate(Shape.TwoBox, 1100, seed: 1);
    private readonly Workspace _workspace = new();
    private readonly double[] _matrix = new double[64 * 64];
    private readonly Dataset _data;
    private readonly SymmetricModel _model;

    public FitBenchmarks()
    {
        _data = new Dataset(_study.Matrices, _study.Response, _study.Covariates);
        _model = Newton().Model;
        _study.Matrices.CopyMatrixTo(0, _matrix);
    }

    [Benchmark(Baseline = true)]
    public FitResult<SymmetricModel> Fista() =>
        SymmetricRegression.Fit(_data, Options with { Solver = Solver.Fista }, _workspace);

    [Benchmark]
    public FitResult<SymmetricModel> Newton() =>
        SymmetricRegression.Fit(_data, Options with { Solver = Solver.Newton }, _workspace);

    [Benchmark]
    public double PredictOne() => _model.PredictOne(_matrix, _study.Covariates[..5]);

    public void Dispose()
    {
        _study.Dispose();
        _workspace.Dispose();
        GC.SuppressFinalize(this);
    }
}
