using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;

namespace SymTensorFast.Reporting;

/// <summary>The strongest edges as lines between regions.</summary>
internal static class Connectome
{
    public const int TopEdges = 20;

    private const string Key = "Red is positive and blue negative; the wider, the larger.";

    public static Figure Of(Findings found)
    {
        int output = found.LeadingOutput;
        Edge[] edges = [.. found.Edges.Where(edge => edge.Output == output).Take(TopEdges).Reverse()];
        int[] regions = [.. edges.SelectMany(edge => new[] { edge.Region1, edge.Region2 }).Distinct().Order()];
        Figure figure = found.Cohort.Report.Regions.Coordinates is { } places
            ? Anatomical(edges, regions, places, found.RegionNames)
            : Circle(edges, regions, found.RegionNames);
        return figure with { Caption = figure.Caption + found.OutputNote };
    }

    private static Figure Circle(Edge[] edges, int[] regions, IReadOnlyList<string> names)
    {
        double reach = 1.2 + (0.036 * regions.Max(region => Figure.Label(names[region]).Length));
        PlotModel plot = Figure.Canvas(-reach, reach, -reach, reach);
        double Turn(int region) => 0.5 - (2 * (Array.IndexOf(regions, region) + 0.5) / regions.Length);
        (double X, double Y) Place(int region) => (double.CosPi(Turn(region)), double.SinPi(Turn(region)));
        AddEdges(plot, edges, Place, bend: 0.8);
        plot.Series.Add(Figure.Dots(regions.Select(Place), OxyColors.Black, 3));
        foreach (int region in regions)
        {
            (double x, double y) = Place(region);
            TextAnnotation label = Text(Figure.Label(names[region]), 1.05 * x, 1.05 * y);
            label.TextRotation = (x < 0 ? 180 : 0) - (180 * Turn(region));
            label.TextHorizontalAlignment = x < 0 ? HorizontalAlignment.Right : HorizontalAlignment.Left;
            plot.Annotations.Add(label);
        }

        return Figure.Of("connectome", $"The {edges.Length} strongest edges. {Key}", plot, 520, 520);
    }

    private static Figure Anatomical(Edge[] edges, int[] regions, double[][] places, IReadOnlyList<string> names)
    {
        double[] centre = [.. Enumerable.Range(0, 3).Select(axis => (places.Min(p => p[axis]) + places.Max(p => p[axis])) / 2)];
        double radius = Math.Max(1e-9, places.Max(place => place.Zip(centre, (one, other) => Math.Abs(one - other)).Max()));
        PlotModel plot = Figure.Canvas(-1.2, 6, -1.2, 1.5);
        (string Title, int Across, int Up)[] views = [("From the side, front at right", 1, 2), ("From behind", 0, 2),
            ("From above, front at top", 0, 1)];
        foreach ((int index, (string title, int across, int up)) in views.Index())
        {
            (double X, double Y) Place(int region) =>
                ((2.4 * index) + ((places[region][across] - centre[across]) / radius),
                    (places[region][up] - centre[up]) / radius);
            plot.Series.Add(Figure.Dots(Enumerable.Range(0, places.Length).Select(Place), OxyColors.LightGray, 2));
            AddEdges(plot, edges, Place, bend: 0);
            plot.Series.Add(Figure.Dots(regions.Select(Place), OxyColors.Black, 3));
            plot.Annotations.Add(Text(title, 2.4 * index, 1.35));

            // Names would bury the lines, so only the ends of the strongest edge have them.
            foreach ((int end, int region) in new[] { edges[^1].Region1, edges[^1].Region2 }.OrderBy(
                region => Place(region).Y).Index())
            {
                plot.Annotations.Add(
                    Text(Figure.Label(names[region]), Place(region).X, Place(region).Y + (end == 0 ? -0.08 : 0.08)));
            }
        }

        string caption = $"The {edges.Length} strongest edges, with x to the right, y to the front and z up. {Key}";
        return Figure.Of("connectome", caption, plot, 1056, 396);
    }

    private static void AddEdges(PlotModel plot, Edge[] edges, Func<int, (double X, double Y)> place, double bend)
    {
        foreach (Edge edge in edges)
        {
            ((double x1, double y1), (double x2, double y2)) = (place(edge.Region1), place(edge.Region2));
            LineSeries line = Figure.Line(
                from step in Enumerable.Range(0, 21)
                let share = step / 20.0
                let inwards = 1 - (2 * bend * share * (1 - share))
                select (inwards * double.Lerp(x1, x2, share), inwards * double.Lerp(y1, y2, share)));
            line.Color = OxyColor.FromAColor(200, edge.Coefficient > 0 ? Figure.Red : Figure.Blue);
            line.StrokeThickness = 0.5 + (3.5 * Math.Abs(edge.Coefficient / edges[^1].Coefficient));
            plot.Series.Add(line);
        }
    }

    public static TextAnnotation Text(string text, double x, double y) => new()
    {
        Text = text,
        TextPosition = new DataPoint(x, y),
        TextVerticalAlignment = VerticalAlignment.Middle,
        StrokeThickness = 0,
        Padding = new(0),
        FontSize = 11,
    };
}
