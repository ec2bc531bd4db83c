using System.Collections.Immutable;
using System.Numerics.Tensors;
using SymTensorFast.Data;

namespace SymTensorFast.Models;

/// <summary>Computes ⟨C, X⟩ for new subjects, reading only the rows of regions that the model uses.</summary>
internal sealed unsafe class EdgePredictor
{
    /// <summary>C as a packed triangle, its off-diagonal entries doubled.</summary>
    private readonly double[] _doubled;
    private readonly int[] _activeRegions;
    private readonly ImmutableArray<double> _trainingMean;
    private readonly int _regions;

    public EdgePredictor(
        int regions, ImmutableArray<double> weights, ImmutableArray<ImmutableArray<double>> factors, ImmutableArray<double> trainingMean)
    {
        (_regions, _trainingMean) = (regions, trainingMean);
        _activeRegions = [.. Enumerable.Range(0, regions).Where(region => factors.Any(factor => factor[region] != 0))];
        _doubled = new double[Triangle.Length(regions)];
        foreach (int region in _activeRegions)
        {
            Span<double> row = _doubled.AsSpan(Triangle.Length(region), region + 1);
            for (int r = 0; r < weights.Length; r++)
            {
                TensorPrimitives.MultiplyAdd(factors[r].AsSpan(0, region + 1), weights[r] * factors[r][region], row, row);
            }
        }

        Triangle.Scale(_doubled, regions, diagonal: 1, offDiagonal: 2);
    }

    public double Coefficient(int row, int column) => _doubled[Triangle.Index(row, column)] / (row == column ? 1 : 2);

    /// <summary>For a full matrix.</summary>
    public double Predict(ReadOnlySpan<double> matrix)
    {
        double sum = 0;
        foreach (int region in _activeRegions)
        {
            sum += Dot(matrix.Slice(region * _regions, region + 1), Triangle.Length(region));
        }

        return sum;
    }

    public void Predict(SymmetricStack stack, Span<double> destination)
    {
        using PackedStorage.Lease lease = stack.Storage.Acquire();
        for (int i = 0; i < destination.Length; i++)
        {
            void* row = stack.Storage.Row(stack.RowOf(i));
            destination[i] = stack.Precision == Precision.Double
                ? Dot(new ReadOnlySpan<double>(row, _doubled.Length), 0)
                : Dot(new ReadOnlySpan<float>(row, _doubled.Length));
        }
    }

    private double Dot(ReadOnlySpan<float> values)
    {
        Span<double> widened = stackalloc double[512];
        double sum = 0;
        for (int start = 0; start < values.Length; start += widened.Length)
        {
            int count = Math.Min(widened.Length, values.Length - start);
            TensorPrimitives.ConvertTruncating(values.Slice(start, count), widened);
            sum += Dot(widened[..count], start);
        }

        return sum;
    }

    /// <summary>The inner product with the packed entries from <paramref name="start"/> on.</summary>
    private double Dot(ReadOnlySpan<double> values, int start)
    {
        ReadOnlySpan<double> coefficients = _doubled.AsSpan(start, values.Length);
        double sum = TensorPrimitives.Dot(values, coefficients);
        if (double.IsFinite(sum))
        {
            return sum;
        }

        sum = 0;
        for (int i = 0; i < values.Length; i++)
        {
            sum += coefficients[i] == 0 ? 0 : coefficients[i] * (double.IsNaN(values[i]) ? _trainingMean[start + i] : values[i]);
        }

        return sum;
    }
}
