using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Losses;

namespace SymTensorFast.Solvers;

/// <summary>loss(C) + ridge |C|² / 2, for C = Σ sign × factor × factorᵀ. An iterate's gradient is the full matrix.</summary>
internal sealed class SymmetricObjective(Loss loss, int rank, double ridge, Worker worker) : Objective
{
    private readonly int _regions = loss.Training.Regions;
    private readonly Buffer<double> _matrix = worker.Arena.TakeDirty<double>(loss.Training.Regions * loss.Training.Regions);
    private readonly Buffer<double> _signed = worker.Arena.TakeDirty<double>(rank * loss.Training.Regions);
    private readonly Buffer<double> _coefficients = worker.Arena.Take<double>(loss.Training.Moments.Mean.Length);
    private readonly Buffer<double> _gradient = worker.Arena.TakeDirty<double>(loss.Training.Moments.Mean.Length);

    public Loss Loss => loss;

    public int Regions => _regions;

    public int Rank => rank;

    public double Ridge => ridge;

    public override double Rounding => loss.Rounding;

    public override Iterate NewIterate(Arena arena) =>
        new(rank * _regions, rank, loss.Training.Outcome.Basis.Count, _regions * _regions, loss.PredictorCount, arena);

    public Span<double> Factor(Iterate iterate, int component) => iterate.Parameters.Row(component, _regions);

    /// <summary>Sets the iterate to the model without components. It is not evaluated.</summary>
    public void Reset(Iterate iterate)
    {
        iterate.State.Clear();
        iterate.Signs.Span.Fill(1);
        loss.Training.Outcome.NullEffects.CopyTo(iterate.Effects.Span);
    }

    /// <summary>C in the layout of <see cref="Loss"/>, valid until the next call on this object.</summary>
    public ReadOnlySpan<double> Compose(Iterate iterate)
    {
        for (int r = 0; r < rank; r++)
        {
            TensorPrimitives.Multiply(Factor(iterate, r), iterate.Signs[r], _signed.Row(r, _regions));
        }

        LinearAlgebraBackend.Current.Multiply(_signed, true, iterate.Parameters, false, _regions, _regions, rank, _matrix);
        Triangle.PackDoubled(_matrix, _regions, _coefficients);
        return _coefficients;
    }

    public override void Evaluate(Iterate iterate)
    {
        worker.Cancellation.ThrowIfCancellationRequested();
        (iterate.Smooth, iterate.IsExact) = loss.Evaluate(Compose(iterate), iterate.Effects, iterate.Predictors, _gradient);
        Triangle.Unpack(_gradient, _regions, iterate.Gradient);
        if (ridge > 0)
        {
            iterate.Smooth += ridge / 2 * TensorPrimitives.SumOfSquares<double>(_matrix);
            TensorPrimitives.MultiplyAdd<double>(_matrix, ridge, iterate.Gradient, iterate.Gradient);
        }

        TensorPrimitives.Multiply<double>(_signed, 2, _signed);
        LinearAlgebraBackend.Current.Multiply(_signed, false, iterate.Gradient, false, rank, _regions, _regions, iterate.Slope);
    }

    public override double TypicalCurvature(Iterate iterate)
    {
        TrainingSet training = loss.Training;
        double perEntry = training.Outcome.WorkingWeight * training.Moments.Spread / (_regions * _regions);
        return 4 * (perEntry + ridge) * TensorPrimitives.SumOfSquares<double>(iterate.Parameters);
    }
}
