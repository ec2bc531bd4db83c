using System.Numerics.Tensors;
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

    /// <summary>More names than this would overlap along an axis.</summary>
    private const int MostNames = 30;

    private const int Width = 520;
    private const int Height = 450;

    /// <summary>In blocks where the sub-networks leave regions out; else in the order of the files.</summary>
    public static Figure Coefficients(Findings found)
    {
        int rows = found.Model.Dimensions[0];
        int[][] blocks = found.HasSubNetworks && found.Model.Layout.IsSymmetric ? Blocks(found.Networks) : [];
        if (blocks is [] || found.Networks.All(network => 2 * network.Entries.Length > rows))
        {
            int columns = Columns(found);
            PlotModel whole = Figure.Plot(Positions(AxisPosition.Bottom, columns), Positions(AxisPosition.Left, rows));
            AddCells(whole, rows, columns, Entries(found), first: 1);
            string all = $"All coefficients, with regions in the order of the files.{Note(found)}";
            return Figure.Of("coefficients", all, whole, Width, Height);
        }

        int[] order = [.. blocks.SelectMany(block => block)];
        string[] numbers = [.. found.Networks.Select(network => network.Name)];
        PlotModel plot = order.Length <= MostNames ? Named(RegionLabels(found, order)) : Grouped(blocks, numbers, "Sub-network");
        AddCells(plot, order, Entries(found));
        AddBorders(plot, blocks);
        string caption = $"The coefficients among the {order.Length} regions in use, in blocks by sub-network. A region that "
            + $"several share stands where it weighs most.{Note(found)}";
        return Figure.Of("coefficients", caption, plot, Width, Height);
    }

    public static Figure LeadingRegions(Findings found)
    {
        Func<int, int, double> entry = Entries(found);
        int[] regions = [.. Enumerable.Range(0, found.Model.Dimensions[0])];
        int[] top = [.. regions
            .OrderByDescending(row => regions.Sum(other => other == row ? 0 : Math.Abs(entry(row, other))))
            .Take(TopRegions)];
        PlotModel plot = Named(RegionLabels(found, top));
        AddCells(plot, top, entry);
        string caption = $"The {top.Length} regions whose coefficients are largest in sum.{Note(found)}";
        return Figure.Of("top-regions", caption, plot, Width, Height);
    }

    /// <summary>Without its diagonal, which is no edge and may be far larger than the edges.</summary>
    public static Figure Pattern(Findings found)
    {
        int regions = found.Model.Dimensions[0];
        double[] pattern = found.Reading.Pattern[found.LeadingOutput];
        double Entry(int row, int column) => row == column ? 0 : pattern[(row * regions) + column];
        PlotModel plot;
        string order = "in the order of the files";
        if (found.Canonical is { Names.Length: <= MostNames } networks)
        {
            int[][] blocks =
                [.. Enumerable.Range(0, regions).GroupBy(region => networks.OfRegion[region]).Select(Enumerable.ToArray)];
            plot = Grouped(blocks, [.. networks.Names.Select(name => Figure.Label(name, 14))], title: null);
            AddCells(plot, [.. blocks.SelectMany(block => block)], Entry);
            AddBorders(plot, blocks);
            order = "by network";
        }
        else
        {
            plot = Figure.Plot(Positions(AxisPosition.Bottom, regions), Positions(AxisPosition.Left, regions));
            AddCells(plot, regions, regions, Entry, first: 1);
        }

        string caption = $"The pattern on every edge, with regions {order} (pattern.csv).{found.OutputNote}";
        return Figure.Of("pattern", caption, plot, Width, Height);
    }

    /// <summary>Each sign apart, since edges of opposite sign would cancel in one sum.</summary>
    public static IEnumerable<Figure> Networks(Findings found)
    {
        if (found.Canonical is not { Names.Length: <= MostNames } networks)
        {
            yield break;
        }

        int output = found.LeadingOutput;
        Dictionary<(int, int), NetworkPair> sums =
            networks.Sum(found.Edges.Where(edge => edge.Output == output)).ToDictionary(pair => (pair.First, pair.Second));
        int count = networks.Names.Length;
        string[] names = [.. networks.Names.Select(name => Figure.Label(name, 14))];

        PlotModel plot =
            Figure.Plot(Categories(AxisPosition.Bottom, [.. names, "", .. names]), Categories(AxisPosition.Left, names));
        AddCells(plot, count, (2 * count) + 1, Entry, first: 0);
        string caption = "The coefficients summed within and between networks (networks.csv): the positive ones at left, and the "
            + $"negative ones at right.{found.OutputNote}";
        yield return Figure.Of("networks", caption, plot, Math.Min(1056, 560 + (28 * count)), Math.Min(560, 300 + (12 * count)));

        NetworkPair Pair(int one, int other) => sums[(Math.Min(one, other), Math.Max(one, other))];
        double Entry(int row, int column) =>
            column < count ? Pair(row, column).Positive : column > count ? Pair(row, column - count - 1).Negative : 0;
    }

    /// <summary>For each sub-network, the regions that weigh more in it than in any other, the positive loadings first.</summary>
    public static int[][] Blocks(Network[] networks)
    {
        var places =
            from network in networks.Index()
            from entry in network.Item.Entries
            let worth = network.Item.Weights.Max(Math.Abs) * Math.Abs(entry.Item)
            select (Block: network.Index, Region: entry.Index, Loading: entry.Item, Worth: worth);
        ILookup<int, int> blocks = places.GroupBy(place => place.Region)
            .Select(region => region.MaxBy(place => place.Worth))
            .OrderByDescending(place => place.Loading)
            .ToLookup(place => place.Block, place => place.Region);
        return [.. networks.Select((_, block) => blocks[block].ToArray())];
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

    private static int Columns(Findings found) => found.Model.Dimensions is [_, int columns, ..] ? columns : 1;

    private static string Note(Findings found) =>
        found.OutputNote
        + (found.Model.Dimensions.Length > 2 ? " Each cell shows its largest entry along the further axes." : "");

    private static Func<int, int, double> Entries(Findings found)
    {
        double[] all = found.Coefficients[found.LeadingOutput];
        int columns = Columns(found);
        int depth = all.Length / found.Model.Dimensions[0] / columns;
        return (row, column) => TensorPrimitives.MaxMagnitude<double>(all.AsSpan(((row * columns) + column) * depth, depth));
    }

    private static string[] RegionLabels(Findings found, int[] regions) =>
        Array.ConvertAll(regions, region => Figure.RegionLabel(found.RegionNames[region]));

    private static PlotModel Named(string[] names) =>
        Figure.Plot(Categories(AxisPosition.Bottom, names), Categories(AxisPosition.Left, names));

    /// <summary>Axes with each block's name at its middle.</summary>
    private static PlotModel Grouped(int[][] blocks, string[] names, string? title)
    {
        string[] labels =
            [.. blocks.SelectMany((block, number) => block.Select((_, place) => place == block.Length / 2 ? names[number] : ""))];
        PlotModel plot = Named(labels);
        foreach (Axis axis in plot.Axes)
        {
            axis.Title = title;
            axis.TickStyle = TickStyle.None;
            axis.Angle = title is null ? axis.Angle : 0;
        }

        return plot;
    }

    private static CategoryAxis Categories(AxisPosition position, string[] names) => Downwards(new CategoryAxis
    {
        Position = position,
        ItemsSource = names,
        Angle = position == AxisPosition.Left ? 0 : -60,
        IsTickCentered = true,
        FontSize = names.Count(name => name.Length > 0) > 20 ? 9 : 11,
    });

    private static void AddBorders(PlotModel plot, int[][] blocks)
    {
        double start = -0.5;
        foreach (int[] block in blocks.Where(block => block.Length > 0))
        {
            double end = start + block.Length;
            LineSeries border = Figure.Line([(start, start), (end, start), (end, end), (start, end), (start, start)]);
            border.Color = OxyColors.DimGray;
            border.StrokeThickness = 1;
            plot.Series.Add(border);
            start = end;
        }
    }

    private static void AddCells(PlotModel plot, int[] order, Func<int, int, double> entry) =>
        AddCells(plot, order.Length, order.Length, (row, column) => entry(order[row], order[column]), first: 0);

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
                cell = Math.MaxMagnitude(cell, entry(row, column));
                largest = Math.Max(largest, Math.Abs(cell));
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
