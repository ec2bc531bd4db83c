using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Solvers;

namespace SymTensorFast.Forms;

/// <summary>
/// What a <see cref="MatrixForm"/> adds to the sampled curvature, between entry j of factor r and entry k of factor s. With
/// G the gradient in C, that is [r = s] 2 sign_r G_jk + 2 ridge sign_r sign_s (b_s[j] b_r[k] + [j = k] b_r·b_s).
/// </summary>
internal readonly unsafe ref struct MatrixHessian
{
    private readonly PaddedSquare _matrix;
    private readonly int _regions;

    /// <summary>Where each factor's variables begin, and where the last ends.</summary>
    private readonly Span<int> _starts;
    private readonly Span<int> _regionOf;

    public MatrixHessian(PaddedSquare matrix, ReadOnlySpan<int> variables, int rank, int regions, Arena arena)
    {
        Debug.Assert(matrix.Size == variables.Length, "The matrix is of these variables.");
        _matrix = matrix;
        _regions = regions;
        _starts = arena.Take<int>(rank + 1);
        _regionOf = arena.TakeDirty<int>(variables.Length);
        for (int i = 0; i < variables.Length; i++)
        {
            _regionOf[i] = variables[i] % regions;
            _starts[((variables[i] / regions) + 1)..].Fill(i + 1);
        }
    }

    private int Rank => _starts.Length - 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradientTerm(Iterate iterate, double scale)
    {
        for (int r = 0; r < Rank; r++)
        {
            double signedScale = iterate.Signs[r] * scale;
            for (int i = _starts[r]; i < _starts[r + 1]; i++)
            {
                double* gradient = iterate.Gradient.Start + ((nint)_regionOf[i] * _regions);
                float* target = _matrix.Start + ((nint)i * _matrix.Stride) + _starts[r];
                foreach (int region in _regionOf[_starts[r].._starts[r + 1]])
                {
                    *target++ += (float)(signedScale * gradient[region]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRidgeTerm(Buffer<double> signed, float scale, Arena arena)
    {
        Span<float> own = arena.TakeDirty<float>(_regionOf.Length);
        for (int r = 0; r < Rank; r++)
        {
            for (int k = 0; k < own.Length; k++)
            {
                own[k] = (float)signed[(r * _regions) + _regionOf[k]];
            }

            for (int s = 0; s < Rank; s++)
            {
                float overlap = scale * (float)TensorPrimitives.Dot<double>(signed.Row(r, _regions), signed.Row(s, _regions));
                Range block = _starts[s].._starts[s + 1];
                for (int i = _starts[r]; i < _starts[r + 1]; i++)
                {
                    Span<float> row = _matrix.Row(i)[block];
                    TensorPrimitives.MultiplyAdd(own[block], scale * (float)signed[(s * _regions) + _regionOf[i]], row, row);
                    int sameRegion = _regionOf[block].IndexOf(_regionOf[i]);
                    if (sameRegion >= 0)
                    {
                        row[sameRegion] += overlap;
                    }
                }
            }
        }
    }
}
