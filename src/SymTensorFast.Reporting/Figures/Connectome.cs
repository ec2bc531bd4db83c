using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;

namespace SymTensorFast.Reporting;

/// <summary>The strongest edges as lines between regions.</summary>
internal static class Connectome
{
    public const int TopEdges = 20;

    private const double Widest = 4;
    private const string Key = "Red is positive and blue negative; the wider, the larger.";

    public static Figure OfCoefficients(Findings found)
    {
        int output = found.LeadingOutput;
        return Of("connectome", [.. found.Edges.Where(edge => edge.Output == output).Take(TopEdges)], found);
    }

    public static Figure OfPattern(Findings found) => Of("pattern-edges", found.PatternEdges(TopEdges), found);

    /// <summary>Draws the weakest first, so that the strongest lie on top.</summary>
    /// <param name="plot">Gets the lines.</param>
    /// <param name="edges">The strongest first.</param>
    /// <param name="place">Where a region lies.</param>
    /// <param name="bend">From 0 for straight lines to 1, towards the origin.</param>
    /// <param name="widest">The width of the strongest.</param>
    public static void AddEdges(PlotModel plot, Edge[] edges, Func<int, (double X, double Y)> place, double bend, double widest)
    {
        int steps = bend > 0 ? 10 : 1;
        foreach (Edge edge in edges.Reverse())
        {
            (double x1, double y1) = place(edge.Region1);
            (double x2, double y2) = place(edge.Region2);
            LineSeries line = Figure.Line(
                from step in Enumerable.Range(0, steps + 1)
                let share = (double)step / steps
                let inwards = 1 - (2 * bend * share * (1 - share))
                select (inwards * double.Lerp(x1, x2, share), inwards * double.Lerp(y1, y2, share)));
            double strength = Math.Abs(edge.Coefficient / edges[0].Coefficient);
            line.Color = OxyColor.FromAColor((byte)(50 + (150 * strength)), edge.Coefficient > 0 ? Figure.Red : Figure.Blue);
            line.StrokeThickness = widest * (0.15 + (0.85 * strength));
            plot.Series.Add(line);
        }
    }

    private static Figure Of(string name, Edge[] edges, Findings found)
    {
        int[] regions = [.. edges.SelectMany(edge => new[] { edge.Region1, edge.Region2 }).Distinct().Order()];
        string caption = $"The {edges.Length} strongest edges. {Key}{found.OutputNote}";
        return found.Cohort.Report.Regions.Coordinates is { } places
            ? Figure.Of(name, caption, Anatomical(edges, regions, new BrainViews(places), found.RegionNames), 1056, 396)
            : Figure.Of(name, caption, Circle(edges, regions, found.RegionNames), 450, 450);
    }

    private static PlotModel Circle(Edge[] edges, int[] regions, IReadOnlyList<string> names)
    {
        double reach = 1.15 + (0.048 * regions.Max(region => Figure.RegionLabel(names[region]).Length));
        PlotModel plot = Figure.Canvas(-reach, reach, -reach, reach);
        double Turn(int region) => 0.5 - (2 * (Array.IndexOf(regions, region) + 0.5) / regions.Length);
        (double X, double Y) Place(int region) => (double.CosPi(Turn(region)), double.SinPi(Turn(region)));
        AddEdges(plot, edges, Place, bend: 0.8, Widest);
        plot.Series.Add(Figure.Dots(regions.Select(Place), OxyColors.Black, 3));
        foreach (int region in regions)
        {
            (double x, double y) = Place(region);
            TextAnnotation label = Figure.Text(Figure.RegionLabel(names[region]), 1.05 * x, 1.05 * y);
            label.TextRotation = (x < 0 ? 180 : 0) - (180 * Turn(region));
            label.TextHorizontalAlignment = x < 0 ? HorizontalAlignment.Right : HorizontalAlignment.Left;
            plot.Annotations.Add(label);
        }

        return plot;
    }

    private static PlotModel Anatomical(Edge[] edges, int[] regions, BrainViews brain, IReadOnlyList<string> names)
    {
        PlotModel plot = Figure.Canvas(-1.2, 6, -1.2, 1.5);
        foreach ((int index, BrainView view) in new[] { BrainView.Side, BrainView.Behind, BrainView.Above }.Index())
        {
            Func<int, (double X, double Y)> place = brain.Draw(plot, view, centre: 2.4 * index, dotSize: 2);
            AddEdges(plot, edges, place, bend: 0, Widest);
            plot.Series.Add(Figure.Dots(regions.Select(place), OxyColors.Black, 3));
            plot.Annotations.Add(Figure.Text(view.Title, 2.4 * index, 1.35));

            // Names would bury the lines, so only the ends of the strongest edge have them.
            int[] ends = [edges[0].Region1, edges[0].Region2];
            foreach ((int region, double shift) in ends.OrderBy(region => place(region).Y).Zip([-0.08, 0.08]))
            {
                plot.Annotations.Add(Figure.Text(Figure.RegionLabel(names[region]), place(region).X, place(region).Y + shift));
            }
        }

        return plot;
    }
}
