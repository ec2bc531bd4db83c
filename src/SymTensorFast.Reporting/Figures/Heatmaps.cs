using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace SymTensorFast.Reporting;

/// <summary>The coefficients as colours: red positive, blue negative, and white for zero.</summary>
internal static class Heatmaps
{
    private const int TopRegions = 10;

    /// <summary>Larger matrices are drawn in blocks, each as its entry of the largest magnitude.</summary>
    private const int MostCells = 500;

    public static IEnumerable<Figure> Of(Findings found)
    {
        double[] all = found.Coefficients[found.LeadingOutput];
        int rows = found.Model.Dimensions[0],
            columns = found.Model.Dimensions.ElementAtOrDefault(1) is > 0 and int size ? size : 1;
        int depth = all.Length / rows / columns;
        double Entry(int row, int column) =>
            System.Numerics.Tensors.TensorPrimitives.MaxMagnitude<double>(all.AsSpan(((row * columns) + column) * depth, depth));
        string note = found.OutputNote + (depth > 1 ? " Each cell shows its largest entry along the further axes." : "");

        PlotModel whole = Figure.Plot(Positions(AxisPosition.Bottom, columns), Positions(AxisPosition.Left, rows));
        AddCells(whole, rows, columns, Entry, first: 1);
        yield return Figure.Of(
            "coefficients", $"All coefficients, with regions in the order of the files.{note}", whole, 520, 450);

        if (found.Model.Layout.IsSymmetric)
        {
            int[] top = [.. Enumerable.Range(0, rows)
                .OrderByDescending(row => Enumerable.Range(0, rows).Sum(other => other == row ? 0 : Math.Abs(Entry(row, other))))
                .Take(TopRegions)];
            PlotModel plot = Figure.Plot(Named(AxisPosition.Bottom), Named(AxisPosition.Left));
            AddCells(plot, top.Length, top.Length, (row, column) => Entry(top[row], top[column]), first: 0);
            yield return Figure.Of(
                "top-regions", $"The {top.Length} regions whose coefficients are largest in sum.{note}", plot, 520, 450);

            CategoryAxis Named(AxisPosition position) => Downwards(new CategoryAxis
            {
                Position = position,
                ItemsSource = top.Select(region => Figure.Label(found.RegionNames[region])).ToArray(),
                Angle = position == AxisPosition.Bottom ? -60 : 0,
                IsTickCentered = true,
                FontSize = 11,
            });
        }
    }

    public static LinearColorAxis ColourBar(double largest) => new()
    {
        Position = AxisPosition.Right,
        Palette = OxyPalette.Interpolate(101, Figure.Blue, OxyColors.White, Figure.Red),
        LowColor = Figure.Blue,
        HighColor = Figure.Red,
        InvalidNumberColor = OxyColors.Gainsboro,
        Minimum = -largest,
        Maximum = largest,
        MinorTickSize = 0,
    };

    private static void AddCells(PlotModel plot, int rows, int columns, Func<int, int, double> entry, int first)
    {
        int block = ((Math.Max(rows, columns) - 1) / MostCells) + 1;

        // The library needs two cells along each axis to know their size.
        double[,] cells = new double[Math.Max(2, ((columns - 1) / block) + 1), Math.Max(2, ((rows - 1) / block) + 1)];
        double largest = 1e-300;
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                ref double cell = ref cells[column / block, row / block];
                largest = Math.Max(largest, Math.Abs(cell = Math.MaxMagnitude(cell, entry(row, column))));
            }
        }

        plot.Axes.Add(ColourBar(largest));
        plot.Series.Add(new HeatMapSeries
        {
            Data = cells,
            X0 = first,
            X1 = first + ((cells.GetLength(0) - 1) * block),
            Y0 = first,
            Y1 = first + ((cells.GetLength(1) - 1) * block),
            Interpolate = false,
        });
    }

    private static LinearAxis Positions(AxisPosition position, int count) =>
        Downwards(
            new LinearAxis
            {
                Position = position,
                Minimum = 0.5,
                Maximum = count + 0.5,
                MinimumMajorStep = 1,
                MinorTickSize = 0,
            });

    private static T Downwards<T>(T axis)
        where T : Axis
    {
        (axis.StartPosition, axis.EndPosition) = axis.IsVertical() ? (1, 0) : (0, 1);
        return axis;
    }
}
