using System.Numerics.Tensors;

namespace SymTensorFast.IO;

/// <summary>
/// Tells which end of a stack of time series runs over subjects. Neighbouring regions or time points are correlated, and
/// neighbouring subjects are not; where that shows nothing, the habit of the file's own tool decides.
/// </summary>
internal static class SeriesAxes
{
    private const int SampleSlices = 8;
    private const int SampleSide = 64;

    /// <summary>In units of the squared correlation that independent slices have by chance.</summary>
    private const double ClearDependence = 10;

    /// <summary>How many times more dependent one axis must be than the other.</summary>
    private const double ClearRatio = 5;

    /// <summary>0 or 2.</summary>
    public static int OfSubjects(StridedArray stack, SeriesLayout? layout)
    {
        int usual = stack.IsFromMatlab ? 2 : 0;
        int other = 2 - usual;
        double usualDependence = Dependence(stack, usual);
        double otherDependence = Dependence(stack, other);
        if (Math.Max(usualDependence, otherDependence) > ClearDependence)
        {
            return usualDependence > ClearRatio * Math.Max(1, otherDependence) ? other : usual;
        }

        // Neither end runs over regions, so the middle may, and the layout then says on which side time lies.
        if (layout is not null && Dependence(stack, 1) > ClearDependence)
        {
            return layout == SeriesLayout.TimeByRegion ? 2 : 0;
        }

        return usual;
    }

    /// <summary>The mean squared correlation between the first few slices along an axis, over what chance gives.</summary>
    private static double Dependence(StridedArray stack, int axis)
    {
        double[][] slices = new double[Math.Min(SampleSlices, stack.Shape[axis])][];
        double freedom = 0;
        for (int i = 0; i < slices.Length; i++)
        {
            StridedArray slice = stack.Slice(axis, i);
            int rows = Math.Min(SampleSide, slice.Shape[0]);
            int columns = Math.Min(SampleSide, slice.Shape[1]);
            slices[i] = slice.Range(0, 0, rows).Range(1, 0, columns).ToArray();
            Centre(slices[i], rows, columns);
            freedom = (rows - 1) * (columns - 1);
        }

        var squares = new List<double>();
        for (int i = 0; i < slices.Length; i++)
        {
            foreach (double[] earlier in slices[..i])
            {
                double cosine = TensorPrimitives.CosineSimilarity<double>(slices[i], earlier);
                squares.Add(cosine * cosine);
            }
        }

        return freedom * squares.Where(double.IsFinite).DefaultIfEmpty().Average();
    }

    /// <summary>Removes each row's and column's mean, since subjects share their regions' baselines.</summary>
    private static void Centre(double[] values, int rows, int columns)
    {
        foreach (ref double value in values.AsSpan())
        {
            value = double.IsFinite(value) ? value : 0;
        }

        double[] means = new double[columns];
        for (int row = 0; row < rows; row++)
        {
            Span<double> line = values.AsSpan(row * columns, columns);
            TensorPrimitives.Subtract(line, TensorPrimitives.Sum<double>(line) / columns, line);
            TensorPrimitives.MultiplyAdd<double>(line, 1.0 / rows, means, means);
        }

        for (int row = 0; row < rows; row++)
        {
            Span<double> line = values.AsSpan(row * columns, columns);
            TensorPrimitives.Subtract<double>(line, means, line);
        }
    }
}
