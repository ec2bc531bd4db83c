using OxyPlot;
using OxyPlot.Series;

namespace SymTensorFast.Reporting;

/// <summary>A small picture of each sub-network: on the brain where there are coordinates, else as a ring.</summary>
internal static class SubNetworkPictures
{
    public const int MostPictures = 12;

    /// <summary>A larger sub-network is shown by its leading regions.</summary>
    public const int MostRegions = 30;

    private const int LeadingRegions = 12;
    private const int MostEdges = 120;
    private const int LongestLabel = 16;
    private const int Height = 190;
    private const int Narrow = 250;
    private const int Wide = 342;
    private const double LetterWidth = 6.3;

    public static string Name(int component) => $"subnetwork-{component + 1}";

    public static int RegionsShown(Network network) => network.Entries.Length <= MostRegions ? MostRegions : LeadingRegions;

    public static IEnumerable<Figure> Of(Findings found)
    {
        Network[] networks = [.. found.Networks.Take(MostPictures)];
        BrainViews? brain = found.Cohort.Report.Regions.Coordinates is { } places ? new BrainViews(places) : null;
        int longest = networks.SelectMany(Shown).Max(entry => Label(found, entry.Index).Length);
        double labelWidth = 12 + (LetterWidth * longest);
        int width = brain is null && networks.Length > 3 && labelWidth < 60 ? Narrow : Wide;
        int output = found.LeadingOutput;
        foreach ((int component, Network network) in networks.Index())
        {
            (int Index, double Item)[] members = Shown(network);
            Edge[] edges = Edges(members, network.Weights[output]);
            PlotModel plot = brain is null ? Ring(found, members, edges, width, labelWidth) : OnBrain(brain, members, edges);
            yield return Figure.Of(Name(component), Prose.Heading(found, component), plot, width, Height) with
            {
                Notes = [.. Prose.Members(found, component, RegionsShown(network))],
            };
        }
    }

    private static (int Index, double Item)[] Shown(Network network) => [.. network.Entries.Take(RegionsShown(network))];

    private static string Label(Findings found, int region) => Figure.RegionLabel(found.RegionNames[region], LongestLabel);

    private static Edge[] Edges((int Index, double Item)[] members, double weight) => Edge.Strongest(
        from first in members
        from second in members
        where first.Index < second.Index && weight != 0
        select new Edge(first.Index, second.Index, weight * first.Item * second.Item, 0),
        MostEdges);

    /// <summary>In pixels. Each side's regions are evenly spaced in height, so that their names can lie level.</summary>
    private static PlotModel Ring(Findings found, (int Index, double Item)[] members, Edge[] edges, int width, double labelWidth)
    {
        PlotModel plot = Figure.Canvas(-width / 2.0, width / 2.0, -Height / 2.0, Height / 2.0);
        double radius = Math.Min(Height / 2.0, (width / 2.0) - labelWidth);
        int[] order = [.. members.OrderBy(entry => entry.Item < 0).ThenBy(entry => entry.Index).Select(entry => entry.Index)];
        int onLeft = (order.Length + 1) / 2;
        AddGraph(plot, members, edges, Place, bend: 0.5);
        foreach (int region in order)
        {
            (double x, double y) = Place(region);
            HorizontalAlignment side = x < 0 ? HorizontalAlignment.Right : HorizontalAlignment.Left;
            plot.Annotations.Add(Figure.Text(Label(found, region), x + double.CopySign(9, x), y, side));
        }

        return plot;

        (double X, double Y) Place(int region)
        {
            int position = Array.IndexOf(order, region);
            bool isLeft = position < onLeft;
            double share = isLeft ? (position + 0.5) / onLeft : (order.Length - position - 0.5) / (order.Length - onLeft);
            double height = 1 - (2 * share);
            return ((isLeft ? -radius : radius) * Math.Sqrt(1 - (height * height)), 0.49 * Height * height);
        }
    }

    private static PlotModel OnBrain(BrainViews brain, (int Index, double Item)[] members, Edge[] edges)
    {
        const double Reach = 2.15;
        const double Top = Reach * Height / Wide;
        PlotModel plot = Figure.Canvas(-Reach, Reach, -Top, Top);
        AddGraph(plot, members, edges, brain.Draw(plot, BrainView.Above, centre: -1.1, dotSize: 1.5), bend: 0);
        AddGraph(plot, members, edges, brain.Draw(plot, BrainView.Side, centre: 1.05, dotSize: 1.5), bend: 0);
        plot.Annotations.Add(Figure.Text("L", -2, 0.9));
        plot.Annotations.Add(Figure.Text("R", -0.2, 0.9));
        plot.Annotations.Add(Figure.Text("front", 1.9, 0.9));
        return plot;
    }

    private static void AddGraph(
        PlotModel plot, (int Index, double Item)[] members, Edge[] edges, Func<int, (double X, double Y)> place, double bend)
    {
        Connectome.AddEdges(plot, edges, place, bend, widest: 2);
        foreach ((int region, double loading) in members)
        {
            double size = 2 + (3.5 * Math.Abs(loading / members[0].Item));
            LineSeries dot = Figure.Dots([place(region)], loading > 0 ? OxyColors.Black : OxyColors.White, size);
            dot.MarkerStroke = OxyColors.Black;
            plot.Series.Add(dot);
        }
    }
}
