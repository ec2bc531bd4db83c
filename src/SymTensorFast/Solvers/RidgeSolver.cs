using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Losses;
using SymTensorFast.Problems;

namespace SymTensorFast.Solvers;

/// <summary>
/// Minimises loss + (ridge / 2) |C|² over every entry of C, by Newton steps that conjugate gradients solve. It needs only
/// products with the matrices, so nothing is subjects by subjects. Estimates are packed, and not weighed. It lasts as long as
/// the open scope of the arena.
/// </summary>
internal sealed class RidgeSolver(Loss loss, Arena arena)
{
    private const int MostProducts = 1000;
    private const int MostHalvings = 30;

    /// <summary>The first residuals hold the data's few strong modes, which rounding would bring back again and again.</summary>
    private const int KeptResiduals = 16;

    private readonly Buffer<double> _coefficients = arena.TakeDirty<double>(loss.Length);
    private readonly LinearState _state = loss.Problem.NullState(arena);

    /// <summary>The last solution, in the layout of a loss.</summary>
    public ReadOnlySpan<double> Coefficients => _coefficients;

    public FittedEffects Effects => loss.ToOriginalEffects(_state, _coefficients);

    /// <param name="estimate">The start on entry, the solution on return.</param>
    /// <param name="shrinkage">The penalty, in the model's own unit.</param>
    /// <param name="rule">Its tolerance bounds the relative error of C, and its iterations are products.</param>
    public SolverReport Solve(Span<double> estimate, double shrinkage, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> gradient = arena.TakeDirty<double>(estimate.Length);
        Span<double> step = arena.TakeDirty<double>(estimate.Length);
        double ridge = shrinkage * loss.Problem.RidgeUnit;
        double noise = loss.Rounding * loss.Problem.NullLoss;
        double value = Evaluate(estimate, ridge, gradient);
        int limit = Math.Min(rule.MaxIterations, MostProducts);
        int products = 0;
        double before = double.PositiveInfinity;
        while (true)
        {
            double norm = Math.Sqrt(Inner(gradient, gradient));
            double scale = ridge * Math.Sqrt(Inner(estimate, estimate));
            bool converged = norm <= rule.Tolerance * scale;
            if (converged || products >= limit || !(value < before - noise))
            {
                ConvergenceStatus shortfall = products >= limit ? ConvergenceStatus.IterationLimit : ConvergenceStatus.Stalled;
                ConvergenceStatus status = converged ? ConvergenceStatus.Converged : shortfall;
                return new SolverReport(status, value, norm == 0 ? 0 : norm / scale, products, Solver.ConjugateGradient);
            }

            // Only a quadratic is worth solving to the end in one step.
            double enough = scale > 0 ? 0.7 * rule.Tolerance * scale / norm : 0.01;
            double share = loss.PredictorCount == 0 ? enough : Math.Max(enough, 0.1);
            products += Step(gradient, _state.Curvatures.Span[..loss.PredictorCount], ridge, new(share, limit - products), step);
            before = value;
            value = Move(estimate, step, ridge, value + noise, gradient);
        }
    }

    /// <summary>Solves (covariance + ridge) step = -gradient, until the residual is the tolerance's share of the first.</summary>
    /// <returns>How many products that took.</returns>
    public int Step(
        ReadOnlySpan<double> gradient, ReadOnlySpan<double> curvatures, double ridge, StoppingRule rule, Span<double> step)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> residual = arena.TakeDirty<double>(step.Length);
        Span<double> direction = arena.TakeDirty<double>(step.Length);
        Span<double> weighed = arena.TakeDirty<double>(step.Length);
        Span<double> product = arena.TakeDirty<double>(step.Length);
        Buffer<double> earlier = arena.TakeDirty<double>(checked(KeptResiduals * step.Length));
        step.Clear();
        TensorPrimitives.Negate(gradient, residual);
        residual.CopyTo(direction);
        double squares = Inner(residual, residual);
        double target = rule.Tolerance * rule.Tolerance * squares;
        int products = 0;
        for (; products < rule.MaxIterations && squares > target; products++)
        {
            loss.MultiplyByCovariance(loss.Weigh(direction, weighed), curvatures, product);
            TensorPrimitives.MultiplyAdd(direction, ridge, product, product);
            double length = squares / TensorPrimitives.Dot<double>(weighed, product);
            TensorPrimitives.MultiplyAdd(direction, length, step, step);
            if (products < KeptResiduals)
            {
                TensorPrimitives.Divide(residual, Math.Sqrt(squares), earlier.Row(products, step.Length));
            }

            TensorPrimitives.MultiplyAdd(product, -length, residual, residual);
            loss.Weigh(residual, weighed);
            for (int k = 0; k <= Math.Min(products, KeptResiduals - 1); k++)
            {
                ReadOnlySpan<double> unit = earlier.Row(k, step.Length);
                TensorPrimitives.MultiplyAdd(unit, -TensorPrimitives.Dot(unit, weighed), residual, residual);
            }

            double before = squares;
            squares = Inner(residual, residual);
            TensorPrimitives.MultiplyAdd(direction, squares / before, residual, direction);
        }

        return products;
    }

    /// <summary>Takes the step, or the longest half, quarter and so on that ends below the bound; or else stays.</summary>
    private double Move(Span<double> estimate, ReadOnlySpan<double> step, double ridge, double bound, Span<double> gradient)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> next = arena.TakeDirty<double>(step.Length);
        for (int halvings = 0; halvings < MostHalvings; halvings++)
        {
            TensorPrimitives.MultiplyAdd(step, Math.ScaleB(1, -halvings), estimate, next);
            double value = Evaluate(next, ridge, gradient);
            if (value <= bound)
            {
                next.CopyTo(estimate);
                return value;
            }

            loss.Problem.NullEffects.CopyTo(_state.Effects.Span);
        }

        return Evaluate(estimate, ridge, gradient);
    }

    private double Evaluate(ReadOnlySpan<double> estimate, double ridge, Span<double> gradient)
    {
        loss.Weigh(estimate, _coefficients);
        (double value, bool isExact) = loss.Evaluate(_coefficients, _state, gradient);
        if (!isExact)
        {
            value = loss.Evaluate(_coefficients, _state, gradient).Value;
        }

        TensorPrimitives.MultiplyAdd(estimate, ridge, gradient, gradient);
        return value + (ridge * TensorPrimitives.Dot(estimate, _coefficients) / 2);
    }

    /// <summary>The inner product of the full arrays.</summary>
    private double Inner(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        using Arena.Scope scope = arena.Open();
        return TensorPrimitives.Dot(loss.Weigh(left, arena.TakeDirty<double>(left.Length)), right);
    }
}
