using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Losses;

namespace SymTensorFast.Solvers;

/// <summary>loss(C) + ridge |C|² / 2, for C = Σ sign × factor × factorᵀ. An iterate's gradient is the full matrix.</summary>
internal sealed class SymmetricObjective(Loss loss, int rank, double ridge, Worker worker) : FactorObjective(loss, rank, ridge)
{
    private readonly int _regions = loss.Training.Regions;
    private readonly Buffer<double> _matrix = worker.Arena.TakeDirty<double>(loss.Training.Regions * loss.Training.Regions);
    private readonly Buffer<double> _signed = worker.Arena.TakeDirty<double>(rank * loss.Training.Regions);
    private readonly Buffer<double> _coefficients = worker.Arena.Take<double>(loss.Training.Moments.Mean.Length);
    private readonly Buffer<double> _gradient = worker.Arena.TakeDirty<double>(loss.Training.Moments.Mean.Length);

    public int Regions => _regions;

    public override int Degree => 2;

    public override Iterate NewIterate(Arena arena) =>
        new(Rank * _regions, Rank, Loss.Training.Outcome.Basis.Count, _regions * _regions, Loss.PredictorCount, arena);

    public override Span<double> Factor(Iterate iterate, int component) => iterate.Parameters.Row(component, _regions);

    public override ReadOnlySpan<double> Compose(Iterate iterate)
    {
        for (int r = 0; r < Rank; r++)
        {
            TensorPrimitives.Multiply(Factor(iterate, r), iterate.Signs[r], _signed.Row(r, _regions));
        }

        LinearAlgebraBackend.Current.Multiply(_signed, true, iterate.Parameters, false, _regions, _regions, Rank, _matrix);
        Triangle.PackDoubled(_matrix, _regions, _coefficients);
        return _coefficients;
    }

    public override void Evaluate(Iterate iterate)
    {
        worker.Cancellation.ThrowIfCancellationRequested();
        (iterate.Smooth, iterate.IsExact) = Loss.Evaluate(Compose(iterate), iterate.Effects, iterate.Predictors, _gradient);
        Triangle.Unpack(_gradient, _regions, iterate.Gradient);
        if (Ridge > 0)
        {
            iterate.Smooth += Ridge / 2 * TensorPrimitives.SumOfSquares<double>(_matrix);
            TensorPrimitives.MultiplyAdd<double>(_matrix, Ridge, iterate.Gradient, iterate.Gradient);
        }

        TensorPrimitives.Multiply<double>(_signed, 2, _signed);
        LinearAlgebraBackend.Current.Multiply(_signed, false, iterate.Gradient, false, Rank, _regions, _regions, iterate.Slope);
        Freeze(iterate);
    }
}
