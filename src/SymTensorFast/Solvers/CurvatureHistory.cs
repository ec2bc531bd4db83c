using System.Numerics.Tensors;
using SymTensorFast.Execution;

namespace SymTensorFast.Solvers;

/// <summary>The inverse Hessian of L-BFGS, as the last few steps and the changes of gradient that they caused.</summary>
/// <param name="length">The number of unknowns.</param>
/// <param name="firstScale">The step length for a gradient while there is no history.</param>
/// <param name="arena">The history lasts as long as its open scope.</param>
internal sealed class CurvatureHistory(int length, double firstScale, Arena arena)
{
    private const int Depth = 10;

    private readonly Buffer<double> _steps = arena.TakeDirty<double>(Depth * length);
    private readonly Buffer<double> _changes = arena.TakeDirty<double>(Depth * length);
    private readonly double[] _curvatures = new double[Depth];
    private double _scale = firstScale;
    private int _count;

    public void Add(ReadOnlySpan<double> step, ReadOnlySpan<double> gradient, ReadOnlySpan<double> nextGradient)
    {
        // The loss is convex, so only rounding can make this negative.
        double curvature = TensorPrimitives.Dot(step, nextGradient) - TensorPrimitives.Dot(step, gradient);
        if (curvature > 0)
        {
            int slot = _count++ % Depth;
            step.CopyTo(_steps.Row(slot, length));
            TensorPrimitives.Subtract(nextGradient, gradient, _changes.Row(slot, length));
            _curvatures[slot] = curvature;
            _scale = curvature / TensorPrimitives.SumOfSquares<double>(_changes.Row(slot, length));
        }
    }

    /// <summary>The quasi-Newton step, by the two-loop recursion.</summary>
    public void Direction(ReadOnlySpan<double> gradient, Span<double> destination)
    {
        Span<double> shares = stackalloc double[Depth];
        int oldest = Math.Max(0, _count - Depth);
        TensorPrimitives.Negate(gradient, destination);
        for (int age = _count - 1; age >= oldest; age--)
        {
            int slot = age % Depth;
            shares[slot] = TensorPrimitives.Dot<double>(_steps.Row(slot, length), destination) / _curvatures[slot];
            TensorPrimitives.MultiplyAdd(_changes.Row(slot, length), -shares[slot], destination, destination);
        }

        TensorPrimitives.Multiply(destination, _scale, destination);
        for (int age = oldest; age < _count; age++)
        {
            int slot = age % Depth;
            double back = TensorPrimitives.Dot<double>(_changes.Row(slot, length), destination) / _curvatures[slot];
            TensorPrimitives.MultiplyAdd(_steps.Row(slot, length), shares[slot] - back, destination, destination);
        }
    }
}
