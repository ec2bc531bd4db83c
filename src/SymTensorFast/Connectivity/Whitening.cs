using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Measures;

/// <summary>A reference covariance R = F F', and the W = F^-1 that takes it to the identity. Immutable.</summary>
internal sealed class Whitening
{
    private readonly int _size;
    private readonly double[] _factor;
    private readonly double[] _inverseFactor;
    private readonly double[] _reference;
    private readonly double[] _precision;

    private Whitening(double[] factor, double[] inverseFactor, int size)
    {
        _factor = factor;
        _inverseFactor = inverseFactor;
        _size = size;
        _reference = Product(factor, false, factor, true);
        _precision = Product(inverseFactor, true, inverseFactor, false);
    }

    /// <summary>The whitening by the symmetric square root of a packed reference.</summary>
    public static Whitening Of(ReadOnlySpan<double> reference, int size)
    {
        (double[] root, double[] inverseRoot) = Pair(reference, size, Math.Sqrt);
        return new Whitening(root, inverseRoot, size);
    }

    /// <summary>
    /// The reference moved by a packed whitened step. The factor turns with it, so that directions before and after
    /// the move can be compared entry by entry.
    /// </summary>
    public Whitening Move(ReadOnlySpan<double> step)
    {
        (double[] half, double[] inverseHalf) = Pair(step, _size, value => Math.Exp(value / 2));
        return new Whitening(Product(_factor, false, half, false), Product(inverseHalf, false, _inverseFactor, false), _size);
    }

    public void CopyReferenceTo(Span<double> packed) => MatrixFunction.Pack(_reference, _size, packed);

    /// <summary>Writes log(W C W') for a packed C, and marks the regions that C lacks.</summary>
    /// <remarks>
    /// Those regions are first given the reference's distribution conditional on the rest. Of all ways to complete C,
    /// that one is nearest the reference, so they pull a mean nowhere.
    /// </remarks>
    public void Logarithm(ReadOnlySpan<double> covariance, int subject, Span<double> destination, Span<bool> missing)
    {
        using var matrix = new AlignedScratch(_size * _size);
        using var half = new AlignedScratch(_size * _size);
        Triangle.Unpack(covariance, _size, matrix.Span);
        int count = MissingRegions.Find(matrix.Span, missing);
        if (count > 0)
        {
            Complete(matrix.Span, missing, count);
        }

        Multiply(_inverseFactor, false, matrix.Span, false, half.Span);
        Multiply(half.Span, false, _inverseFactor, true, matrix.Span);
        if (!MatrixFunction.TryApply(matrix.Span, _size, Math.Log))
        {
            throw NotPositiveDefinite($"The matrix of subject {subject} (counting from 0)");
        }

        MatrixFunction.Pack(matrix.Span, _size, destination);
    }

    private static (double[] Result, double[] Inverse) Pair(ReadOnlySpan<double> packed, int size, Func<double, double> function)
    {
        double[] result = new double[size * size];
        Triangle.Unpack(packed, size, result);
        double[] inverse = [.. result];
        return MatrixFunction.TryApply(result, size, function) && MatrixFunction.TryApply(inverse, size, x => 1 / function(x))
            ? (result, inverse)
            : throw NotPositiveDefinite($"The reference matrix");
    }

    private static InputException NotPositiveDefinite(FormattableString what) => new(
        InputProblem.InvalidOption,
        $"{what} is not positive definite, as the tangent measure needs. Start from time series, or choose another measure.");

    /// <summary>C = R + T (C - R) T', where T keeps each present region and regresses each missing one on them.</summary>
    private void Complete(Span<double> matrix, ReadOnlySpan<bool> missing, int count)
    {
        using var regression = new AlignedScratch(_size * _size);
        using var half = new AlignedScratch(_size * _size);
        FillRegression(missing, count, regression.Span);
        for (int entry = 0; entry < matrix.Length; entry++)
        {
            matrix[entry] = double.IsNaN(matrix[entry]) ? 0 : matrix[entry] - _reference[entry];
        }

        Multiply(regression.Span, false, matrix, false, half.Span);
        Multiply(half.Span, false, regression.Span, true, matrix);
        TensorPrimitives.Add(matrix, _reference, matrix);
    }

    /// <summary>With the precision P, the coefficients are -P[missing, missing]^-1 P[missing, present].</summary>
    private void FillRegression(ReadOnlySpan<bool> missing, int count, Span<double> regression)
    {
        int[] absent = new int[count];
        int found = 0;
        for (int region = 0; region < _size; region++)
        {
            if (missing[region])
            {
                absent[found++] = region;
            }
        }

        using var block = new AlignedScratch(count * count);
        using var coefficients = new AlignedScratch(count);
        for (int entry = 0; entry < count * count; entry++)
        {
            block.Span[entry] = _precision[(absent[entry / count] * _size) + absent[entry % count]];
        }

        if (!Cholesky.TryFactor(block.Span, count))
        {
            throw NotPositiveDefinite($"The reference matrix");
        }

        regression.Clear();
        for (int region = 0; region < _size; region++)
        {
            if (missing[region])
            {
                continue;
            }

            for (int i = 0; i < count; i++)
            {
                coefficients.Span[i] = -_precision[(absent[i] * _size) + region];
            }

            Cholesky.Solve(block.Span, count, coefficients.Span);
            regression[region * (_size + 1)] = 1;
            for (int i = 0; i < count; i++)
            {
                regression[(absent[i] * _size) + region] = coefficients.Span[i];
            }
        }
    }

    private double[] Product(double[] left, bool transposeLeft, double[] right, bool transposeRight)
    {
        double[] product = new double[_size * _size];
        Multiply(left, transposeLeft, right, transposeRight, product);
        return product;
    }

    private void Multiply(
        ReadOnlySpan<double> left, bool transposeLeft, ReadOnlySpan<double> right, bool transposeRight, Span<double> product) =>
        LinearAlgebraBackend.Current.Multiply(left, transposeLeft, right, transposeRight, _size, _size, _size, product);
}
