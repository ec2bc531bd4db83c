using System.Diagnostics;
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
    private const int MostSweeps = 50;

    private readonly PaddedSquare _matrix;
    private readonly double _unit;
    private readonly Buffer<double> _weights;
    private readonly Buffer<double> _origin;
    private readonly Buffer<double> _slope;
    private readonly Buffer<double> _inverse;
    private readonly Buffer<float> _product;
    private readonly Buffer<int> _order;

    /// <summary>The parameters are rescaled, so that H d is of the order of 1 in single precision.</summary>
    private readonly double _size;

    public QuadraticLasso(Hessian hessian, Iterate iterate, ReadOnlySpan<int> variables, ReadOnlySpan<double> weights, Arena arena)
    {
        int count = variables.Length;
        Debug.Assert(hessian.Matrix.Size == count, "The Hessian is of these variables.");
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(iterate.Parameters));
        _size = largest > 0 ? largest : 1;
        _matrix = hessian.Matrix;
        _unit = hessian.Unit;
        _origin = arena.TakeDirty<double>(count);
        _slope = arena.TakeDirty<double>(count);
        _weights = arena.TakeDirty<double>(count);
        _inverse = arena.TakeDirty<double>(count);
        _product = arena.TakeDirty<float>(Triangle.Pad(count));
        _order = arena.TakeDirty<int>(count);
        Point = arena.TakeDirty<double>(count);
        for (int i = 0; i < count; i++)
        {
            _origin[i] = iterate.Parameters[variables[i]] / _size;
            _slope[i] = iterate.Slope[variables[i]] / (_unit * _size);
            _weights[i] = weights[variables[i]] / (_unit * _size);
            _order[i] = i;
            MeanDiagonal += Math.Abs(_matrix.Row(i)[i]) * _unit / count;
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
        damping /= _unit;
        tolerance /= _unit * _size;
        decrease = 0;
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
            Weights = _weights.Start,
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
        double linear = 0;
        double quadratic = 0;
        double squares = 0;
        double* point = Point.Start;
        double* origin = _origin.Start;
        float* product = _product.Start;
        for (nint i = 0; i < _order.Length; i++)
        {
            double step = point[i] - origin[i];
            linear += (_slope.Start[i] * step) + (_weights.Start[i] * (Math.Abs(point[i]) - Math.Abs(origin[i])));
            quadratic += step * product[i];
            squares += step * step;
        }

        return (linear, quadratic, squares);
    }
}
