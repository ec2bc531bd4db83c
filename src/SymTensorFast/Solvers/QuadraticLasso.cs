using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Curvature;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Solvers;

/// <summary>The model that a Newton step minimises: slope · d + dᵀ(H + damping I)d / 2 + penalty |origin + d|₁.</summary>
internal readonly unsafe ref struct QuadraticLasso
{
    private const int MostSweeps = 50;

    private readonly PaddedSquare _matrix;
    private readonly double _unit;
    private readonly double _penalty;
    private readonly int _penalised;
    private readonly Buffer<double> _origin;
    private readonly Buffer<double> _slope;
    private readonly Buffer<double> _inverse;
    private readonly Buffer<float> _product;
    private readonly Buffer<int> _order;

    /// <summary>The parameters are rescaled, so that H d is of the order of 1 in single precision.</summary>
    private readonly double _size;

    public QuadraticLasso(
        PaddedSquare matrix, double unit, Iterate iterate, ReadOnlySpan<int> variables, double penalty, Arena arena)
    {
        int count = variables.Length;
        _size = Math.Abs(TensorPrimitives.MaxMagnitude<double>(iterate.Parameters)) is > 0 and double largest ? largest : 1;
        _matrix = matrix;
        (_unit, _penalty) = (unit, penalty / (unit * _size));
        (_origin, _slope, _inverse) =
            (arena.TakeDirty<double>(count), arena.TakeDirty<double>(count), arena.TakeDirty<double>(count));
        (Point, _product, _order) =
            (arena.TakeDirty<double>(count), arena.TakeDirty<float>(Triangle.Pad(count)), arena.TakeDirty<int>(count));
        for (int i = 0; i < count; i++)
        {
            (_origin[i], _slope[i], _order[i]) =
                (iterate.Parameters[variables[i]] / _size, iterate.Slope[variables[i]] / (unit * _size), i);
            _penalised += variables[i] < iterate.Penalised ? 1 : 0;
            MeanDiagonal += Math.Abs(matrix.Row(i)[i]) * unit / count;
        }
    }

    public double MeanDiagonal { get; }

    private Buffer<double> Point { get; }

    /// <summary>False if the damped model turns out not to be convex enough to trust.</summary>
    /// <param name="damping">Added to the diagonal.</param>
    /// <param name="tolerance">The violation of optimality at which to stop.</param>
    /// <param name="decrease">What the undamped model promises.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySolve(double damping, double tolerance, out double decrease)
    {
        (damping, tolerance, decrease) = (damping / _unit, tolerance / (_unit * _size), 0);
        for (int i = 0; i < _order.Length; i++)
        {
            double diagonal = _matrix.Row(i)[i] + damping;
            if (!(diagonal > 0))
            {
                return false;
            }

            _inverse[i] = 1 / diagonal;
        }

        _origin.Span.CopyTo(Point);
        _product.Span.Clear();
        var sweep = new CoordinateSweep
        {
            Curvature = _matrix.Start,
            Stride = _matrix.Stride,
            Origin = _origin.Start,
            Slope = _slope.Start,
            InverseDiagonal = _inverse.Start,
            Damping = damping,
            Penalty = _penalty,
            Penalised = _penalised,
            Point = Point.Start,
            Product = _product.Start,
        };

        // A fixed order is very slow when all the variables share one strong mode, as connectomes do.
        var random = new SeededRandom(_order.Length);
        for (int round = 0; round < MostSweeps; round++)
        {
            random.Shuffle<int>(_order);
            double violation = sweep.Run(_order);
            (double linear, double quadratic, double squares) = Terms();
            if (!(quadratic + (damping * squares / 2) >= 0))
            {
                return false;
            }

            decrease = -(linear + (quadratic / 2)) * _unit * _size * _size;
            if (violation <= tolerance)
            {
                break;
            }
        }

        return true;
    }

    public void CopyTo(ReadOnlySpan<int> variables, Span<double> parameters)
    {
        for (int i = 0; i < variables.Length; i++)
        {
            parameters[variables[i]] = Point[i] * _size;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Linear, double Quadratic, double Squares) Terms()
    {
        double linear = 0, quadratic = 0, squares = 0;
        double* point = Point.Start, origin = _origin.Start, slope = _slope.Start;
        float* product = _product.Start;
        for (nint i = 0; i < _order.Length; i++)
        {
            double step = point[i] - origin[i];
            linear += (slope[i] * step) + (i < _penalised ? _penalty * (Math.Abs(point[i]) - Math.Abs(origin[i])) : 0);
            quadratic += step * product[i];
            squares += step * step;
        }

        return (linear, quadratic, squares);
    }
}
