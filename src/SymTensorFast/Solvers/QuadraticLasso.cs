using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Kernels;

namespace SymTensorFast.Solvers;

/// <summary>The model that a Newton step minimises: slope · d + dᵀ(H + damping I)d / 2 + Σ weight |origin + d|.</summary>
internal readonly unsafe ref struct QuadraticLasso
{
    /// <summary>
    /// The moves of one variable that a step is worth. Beyond them, a fresh model gains more than an exact solution.
    /// </summary>
    private const int MostMoves = 8000;

    private readonly StepCurvature _curvature;
    private readonly Buffer<double> _weights;
    private readonly Buffer<double> _origin;
    private readonly Buffer<double> _slope;
    private readonly Buffer<double> _diagonal;
    private readonly Buffer<double> _damped;
    private readonly Buffer<double> _point;
    private readonly Buffer<int> _order;

    /// <summary>The parameters are rescaled, so that H d is of the order of 1 in single precision.</summary>
    private readonly double _size;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public QuadraticLasso(
        StepCurvature curvature, Iterate iterate, ReadOnlySpan<int> variables, ReadOnlySpan<double> weights, Arena arena)
    {
        int count = variables.Length;
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(iterate.Parameters));
        _size = largest > 0 ? largest : 1;
        _curvature = curvature;
        _origin = arena.TakeDirty<double>(count);
        _slope = arena.TakeDirty<double>(count);
        _weights = arena.TakeDirty<double>(count);
        _diagonal = arena.TakeDirty<double>(count);
        _damped = arena.TakeDirty<double>(count);
        _point = arena.TakeDirty<double>(count);
        _order = arena.TakeDirty<int>(count);
        for (int i = 0; i < count; i++)
        {
            _origin[i] = iterate.Parameters[variables[i]] / _size;
            _slope[i] = iterate.Slope[variables[i]] / (curvature.Unit * _size);
            _weights[i] = weights[variables[i]] / (curvature.Unit * _size);
            _diagonal[i] = curvature.Diagonal(i);
            _order[i] = i;
            MeanDiagonal += Math.Abs(_diagonal[i]) * curvature.Unit / count;
        }
    }

    public double MeanDiagonal { get; }

    /// <summary>False if the damped model turns out not to be convex enough to trust.</summary>
    /// <param name="damping">Added to the diagonal.</param>
    /// <param name="tolerance">The violation of optimality at which to stop.</param>
    /// <param name="decrease">What the undamped model promises.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySolve(double damping, double tolerance, out double decrease)
    {
        damping /= _curvature.Unit;
        tolerance /= _curvature.Unit * _size;
        decrease = 0;
        for (int i = 0; i < _order.Length; i++)
        {
            _damped[i] = _diagonal[i] + damping;
            if (!(_damped[i] > 0))
            {
                return false;
            }
        }

        _origin.Span.CopyTo(_point);
        _curvature.Clear();
        var sweep = new CoordinateSweep
        {
            Origin = _origin.Start,
            Slope = _slope.Start,
            Diagonal = _damped.Start,
            Damping = damping,
            Weights = _weights.Start,
            Point = _point.Start,
        };

        // A fixed order is very slow when all the variables share one strong mode, as connectomes do.
        var random = new SeededRandom(_order.Length);
        double violation = double.PositiveInfinity;
        int mostSweeps = Math.Clamp(MostMoves / Math.Max(1, _order.Length), 10, 30);
        for (int round = 0; round < mostSweeps && violation > tolerance; round++)
        {
            random.Shuffle<int>(_order);
            violation = _curvature.Sweep(ref sweep, _order);
            if (!(sweep.Quadratic >= 0))
            {
                return false;
            }
        }

        for (int i = 0; i < _order.Length; i++)
        {
            double step = _point[i] - _origin[i];
            double penalty = _weights[i] * (Math.Abs(_point[i]) - Math.Abs(_origin[i]));
            decrease -= (step * (_slope[i] - (damping * step / 2))) + penalty;
        }

        decrease = (decrease - sweep.Quadratic) * _curvature.Unit * _size * _size;
        return true;
    }

    public void CopyTo(ReadOnlySpan<int> variables, Span<double> parameters)
    {
        for (int i = 0; i < variables.Length; i++)
        {
            parameters[variables[i]] = _point[i] * _size;
        }
    }
}
