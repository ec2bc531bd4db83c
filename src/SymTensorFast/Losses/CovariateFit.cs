using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Losses;

/// <summary>Newton's method for the intercept and covariate effects, with the rest of each linear predictor held fixed.</summary>
internal sealed class CovariateFit(Outcome outcome, Worker worker) : SubjectSum
{
    public const int MostSteps = 200;

    /// <summary>Relative to the working weight. It also damps each step, which keeps a separating effect finite.</summary>
    public const double Tolerance = 1e-10;

    /// <summary>
    /// An exponential mean is far from quadratic beyond this change in a linear predictor. Later steps may be multiples of it,
    /// since a covariate that barely separates the classes needs predictors in the thousands.
    /// </summary>
    public const double LongestStep = 3;

    private readonly int _count = outcome.Basis.Count;
    private Buffer<double> _predictors;

    /// <summary>Moves the effects, and the linear predictors with them, to the least loss.</summary>
    /// <returns>That loss, and whether the effects were already there. The loss is infinite if the predictors overflow.</returns>
    public (double Loss, bool WasSolved) Solve(Span<double> effects, Buffer<double> predictors)
    {
        using Arena.Scope scope = worker.Arena.Open();
        Span<double> sums = worker.Arena.TakeDirty<double>(1 + _count + (_count * _count));
        Span<double> step = worker.Arena.TakeDirty<double>(_count), change = worker.Arena.TakeDirty<double>(predictors.Length);
        Span<double> gradient = sums.Slice(1, _count), information = sums[(1 + _count)..];
        double negligible = Tolerance * outcome.WorkingWeight, previous = double.PositiveInfinity, length = 0;
        _predictors = predictors;
        for (int round = 0; round < MostSteps; round++)
        {
            Sum(predictors.Length, sums, worker);
            double loss = sums[0];
            if (round > 0 && !(loss <= previous + negligible))
            {
                Move(effects, step, change, length /= 2);
                continue;
            }

            for (int k = 0; k < _count; k++)
            {
                information[(k * _count) + k] += negligible;
            }

            if (!double.IsFinite(loss) || !Cholesky.TryFactor(information, _count))
            {
                return (double.PositiveInfinity, true);
            }

            gradient.CopyTo(step);
            Cholesky.Solve(information, _count, step);
            change.Clear();
            outcome.Basis.AddTo(step, 1, change);
            double decrement = TensorPrimitives.Dot<double>(gradient, step);
            length = outcome.IsGaussian
                ? 1
                : Math.Min(1, (round + 1) * LongestStep / Math.Abs(TensorPrimitives.MaxMagnitude<double>(change)));
            Move(effects, step, change, -length);
            if (decrement <= negligible || (outcome.IsGaussian && round > 0))
            {
                return (Math.Max(0, loss - (decrement / 2)), round == 0 && decrement <= negligible * Tolerance);
            }

            previous = loss;
        }

        // Only an effect that separates the classes is still growing by now, and it changes the loss no more.
        return (previous, true);
    }

    /// <summary>The sum holds the loss, its gradient, and the lower triangle of its Hessian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void AddChunk(int first, int count, Buffer<double> sum, Arena arena)
    {
        Span<double> scores = arena.TakeDirty<double>(count), curvatures = arena.TakeDirty<double>(count);
        Span<double> weighted = arena.TakeDirty<double>(count), predictors = _predictors.Span.Slice(first, count);
        Likelihood likelihood = outcome.Likelihood;
        double loss = 0;
        for (int i = 0; i < count; i++)
        {
            double weight = outcome.Weights[first + i], y = outcome.Response[first + i];
            loss += weight * likelihood.Loss(y, predictors[i]);
            scores[i] = weight * likelihood.Score(y, predictors[i]);
            curvatures[i] = weight * likelihood.Curvature(y, predictors[i]);
        }

        sum[0] = loss;
        for (int k = 0; k < _count; k++)
        {
            ReadOnlySpan<double> column = outcome.Basis.Columns[k].AsSpan(first, count);
            sum[1 + k] = TensorPrimitives.Dot(scores, column);
            TensorPrimitives.Multiply(curvatures, column, weighted);
            for (int other = 0; other <= k; other++)
            {
                sum[1 + ((k + 1) * _count) + other] =
                    TensorPrimitives.Dot<double>(weighted, outcome.Basis.Columns[other].AsSpan(first, count));
            }
        }
    }

    private void Move(Span<double> effects, ReadOnlySpan<double> step, ReadOnlySpan<double> change, double length)
    {
        TensorPrimitives.MultiplyAdd(step, length, effects, effects);
        TensorPrimitives.MultiplyAdd(change, length, _predictors.Span, _predictors.Span);
    }
}
