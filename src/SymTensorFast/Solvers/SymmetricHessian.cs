using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Curvature;
using SymTensorFast.Execution;

namespace SymTensorFast.Solvers;

/// <summary>Second derivatives of a smooth objective in some of its parameters.</summary>
internal interface IHessian
{
    /// <summary>The Hessian is the matrix times the unit. It lasts as long as the open scope of the arena.</summary>
    (PaddedSquare Matrix, double Unit) Compute(Iterate iterate, ReadOnlySpan<int> variables, Arena arena);
}

/// <summary>
/// Between entry j of factor r and entry k of factor s, with G the gradient in C:
/// 4 sign_r sign_s Σ weight (X b_r)_j (X b_s)_k + 2 ridge sign_r sign_s (b_s[j] b_r[k] + [j = k] b_r·b_s) + [r = s] 2 sign_r
/// G_jk.
/// </summary>
internal sealed unsafe class SymmetricHessian(SymmetricObjective objective, SampledCurvature curvature) : IHessian
{
    private readonly FactorProducts _products = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (PaddedSquare Matrix, double Unit) Compute(Iterate iterate, ReadOnlySpan<int> variables, Arena arena)
    {
        int regions = objective.Regions, rank = objective.Rank;

        // Scaled to a norm of 1, so that single precision neither overflows nor underflows.
        double squares = TensorPrimitives.SumOfSquares<double>(iterate.Parameters), unit = 4 * squares * curvature.Unit;
        Buffer<double> signed = arena.TakeDirty<double>(rank * regions);
        for (int r = 0; r < rank; r++)
        {
            TensorPrimitives.Multiply(
                objective.Factor(iterate, r), iterate.Signs[r] / Math.Sqrt(squares), signed.Row(r, regions));
        }

        _products.SetEntries(signed, regions, variables, arena);
        PaddedSquare matrix = curvature.Compute(_products, iterate.Predictors, int.MaxValue, arena);

        Span<int> starts = arena.Take<int>(rank + 1), regionOf = arena.TakeDirty<int>(variables.Length);
        for (int i = 0; i < variables.Length; i++)
        {
            regionOf[i] = variables[i] % regions;
            starts[((variables[i] / regions) + 1)..].Fill(i + 1);
        }

        AddGradientTerm(iterate, matrix, starts, regionOf, 2 / unit);
        if (objective.Ridge > 0)
        {
            AddRidgeTerm(signed, matrix, starts, regionOf, (float)(2 * objective.Ridge * squares / unit), arena);
        }

        return (matrix, unit);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGradientTerm(
        Iterate iterate, PaddedSquare matrix, ReadOnlySpan<int> starts, ReadOnlySpan<int> regionOf, double scale)
    {
        for (int r = 0; r < objective.Rank; r++)
        {
            double signedScale = iterate.Signs[r] * scale;
            for (int i = starts[r]; i < starts[r + 1]; i++)
            {
                double* gradient = iterate.Gradient.Start + ((nint)regionOf[i] * objective.Regions);
                float* target = matrix.Start + ((nint)i * matrix.Stride) + starts[r];
                foreach (int region in regionOf[starts[r]..starts[r + 1]])
                {
                    *target++ += (float)(signedScale * gradient[region]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRidgeTerm(
        Buffer<double> signed, PaddedSquare matrix, ReadOnlySpan<int> starts, ReadOnlySpan<int> regionOf,
        float scale, Arena arena)
    {
        int regions = objective.Regions, rank = objective.Rank;
        Span<float> own = arena.TakeDirty<float>(regionOf.Length);
        for (int r = 0; r < rank; r++)
        {
            for (int k = 0; k < own.Length; k++)
            {
                own[k] = (float)signed[(r * regions) + regionOf[k]];
            }

            for (int s = 0; s < rank; s++)
            {
                float overlap = scale * (float)TensorPrimitives.Dot<double>(signed.Row(r, regions), signed.Row(s, regions));
                Range block = starts[s]..starts[s + 1];
                for (int i = starts[r], k = starts[s]; i < starts[r + 1]; i++)
                {
                    Span<float> row = matrix.Row(i);
                    TensorPrimitives.MultiplyAdd(
                        own[block], scale * (float)signed[(s * regions) + regionOf[i]], row[block], row[block]);
                    while (k < starts[s + 1] && regionOf[k] <= regionOf[i])
                    {
                        row[k] += regionOf[k++] == regionOf[i] ? overlap : 0;
                    }
                }
            }
        }
    }
}
