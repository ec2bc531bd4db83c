using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Solvers;

namespace SymTensorFast.Sizes;

/// <summary>
/// A quadratic model of the objective in which some variables are free, and at their best, while the rest are zero. The sweep
/// operator keeps the inverse Hessian of the former beside the Schur complement of the latter, which prices any exchange.
/// </summary>
internal readonly unsafe ref struct SweptHessian
{
    /// <summary>As a share of the mean diagonal. Components that overlap can turn into each other at no cost.</summary>
    private const double Damping = 1e-4;

    private readonly Buffer<double> _matrix;
    private readonly int _size;
    private readonly double _least;

    /// <summary>For a free variable its value, and for another minus its slope.</summary>
    private readonly Span<double> _state;

    /// <summary>The non-zero variables of an iterate are free.</summary>
    public SweptHessian(Hessian hessian, Iterate iterate, ReadOnlySpan<int> variables, Arena arena)
    {
        _size = variables.Length;
        _matrix = arena.TakeDirty<double>(_size * _size);
        _state = arena.Take<double>(_size);
        IsFree = arena.Take<bool>(_size);
        for (int i = 0; i < _size; i++)
        {
            TensorPrimitives.ConvertTruncating<float, double>(hessian.Matrix.Row(i), Row(i));
            _least += Damping * Math.Abs(Row(i)[i]) / _size;
        }

        for (int i = 0; i < _size; i++)
        {
            Row(i)[i] += _least;
        }

        for (int i = 0; i < _size; i++)
        {
            if (iterate.Parameters[variables[i]] != 0)
            {
                Row(i)[i] = Math.Max(Row(i)[i], _least);
                Sweep(i);
            }
        }

        for (int i = 0; i < _size; i++)
        {
            _state[i] = IsFree[i] ? iterate.Parameters[variables[i]] : -iterate.Slope[variables[i]] / hessian.Unit;
        }
    }

    public Span<bool> IsFree { get; }

    public double Value(int variable) => IsFree[variable] ? _state[variable] : 0;

    /// <summary>Twice what freeing a variable gains, in the Hessian's unit.</summary>
    public double Gain(int entering) =>
        Row(entering)[entering] > 2 * _least ? _state[entering] * _state[entering] / Row(entering)[entering] : 0;

    /// <summary>Twice what clearing a free variable costs, once another has been freed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Cost(int leaving, int entering)
    {
        double cross = _matrix.Start[(entering * _size) + leaving];
        double share = cross / _matrix.Start[entering * (_size + 1)];
        double value = _state[leaving] - (share * _state[entering]);
        return value * value / ((share * cross) - _matrix.Start[leaving * (_size + 1)]);
    }

    /// <summary>Frees a variable, or clears one that is free.</summary>
    public void Sweep(int pivot)
    {
        Span<double> own = Row(pivot);
        double inverse = 1 / own[pivot];
        double sign = IsFree[pivot] ? -1 : 1;
        for (int i = 0; i < _size; i++)
        {
            if (i != pivot)
            {
                Span<double> row = Row(i);
                double share = own[i] * inverse;
                TensorPrimitives.MultiplyAdd(own, -share, row, row);
                row[pivot] = sign * share;
                _state[i] -= share * _state[pivot];
            }
        }

        TensorPrimitives.Multiply(own, sign * inverse, own);
        own[pivot] = -inverse;
        _state[pivot] *= sign * inverse;
        IsFree[pivot] = !IsFree[pivot];
    }

    private Span<double> Row(int row) => _matrix.Row(row, _size);
}
