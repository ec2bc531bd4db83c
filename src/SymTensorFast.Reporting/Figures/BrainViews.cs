using OxyPlot;

namespace SymTensorFast.Reporting;

/// <summary>Two of the axes x (to the right), y (to the front) and z (up).</summary>
internal sealed record BrainView(string Title, int Across, int Up)
{
    public static BrainView Side { get; } = new("From the side, front at right", 1, 2);

    public static BrainView Behind { get; } = new("From behind", 0, 2);

    public static BrainView Above { get; } = new("From above, front at top", 0, 1);
}

/// <summary>The regions' coordinates, scaled alike on every axis to lie between -1 and 1.</summary>
internal sealed class BrainViews
{
    private readonly double[][] _places;

    public BrainViews(double[][] places)
    {
        double[] centre = [.. Enumerable.Range(0, 3).Select(axis => (places.Min(p => p[axis]) + places.Max(p => p[axis])) / 2)];
        double radius = Math.Max(1e-9, places.Max(place => place.Zip(centre, (one, other) => Math.Abs(one - other)).Max()));
        _places = Array.ConvertAll(places, place => place.Zip(centre, (one, other) => (one - other) / radius).ToArray());
    }

    /// <summary>Draws every region as a pale dot, which outlines the brain, and returns where each lies.</summary>
    public Func<int, (double X, double Y)> Draw(PlotModel plot, BrainView view, double centre, double dotSize)
    {
        plot.Series.Add(Figure.Dots(Enumerable.Range(0, _places.Length).Select(Place), OxyColors.LightGray, dotSize));
        return Place;

        (double X, double Y) Place(int region) => (centre + _places[region][view.Across], _places[region][view.Up]);
    }
}
