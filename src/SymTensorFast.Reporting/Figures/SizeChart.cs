using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace SymTensorFast.Reporting;

/// <summary>Accuracy against the number of regions: what it costs to be readable.</summary>
internal static class SizeChart
{
    public static IEnumerable<Figure> Of(Findings found)
    {
        SizeError[] curve = [.. found.Selection?.SizeCurve.Where(point => point.Regions > 0) ?? []];
        if (curve is [])
        {
            yield break;
        }

        double baseline = found.Selection!.CovariatesOnlyError;
        double Height(double error) => found.IsByBic ? error : 100 * (1 - (error / baseline));
        var regions = new LogarithmicAxis
        {
            Position = AxisPosition.Bottom,
            Title = "Regions, added up over the sub-networks",
            MinimumPadding = 0.02,
            MaximumPadding = 0.02,
        };
        string title = found.IsByBic ? found.CriterionName : "Held-out error removed (%)";
        PlotModel plot = Figure.Plot(regions, Figure.Axis(AxisPosition.Left, title));
        LineSeries line =
            Figure.Dots(curve.Select(point => (point.Regions, Height(point.Error))), Figure.Blue, 2.5, "sub-networks");
        line.LineStyle = LineStyle.Solid;
        line.Color = Figure.Blue;
        plot.Series.Add(line);

        (double, double) span = (curve[0].Regions / 1.1, curve[^1].Regions * 1.1);
        if (found.RidgeError is { } ridge)
        {
            plot.Series.Add(ErrorCharts.Level(span, Height(ridge), Figure.Red, "ridge"));
        }

        plot.Series.Add(ErrorCharts.Level(span, Height(baseline), Figure.Grey, "no matrices"));
        int limit = found.Chosen.TotalSize ?? found.Chosen.Size ?? 0;
        if (limit > 0 && curve.MinBy(point => Math.Abs(point.Size - limit)) is { } chosen)
        {
            plot.Series.Add(Figure.Dots([(chosen.Regions, Height(chosen.Error))], OxyColors.Black, 5, "chosen"));
        }

        string caption = found.IsByBic
            ? "BIC against size; lower is better. No subject was held out."
            : $"What readability costs: the share of the {found.ErrorName} that the matrices remove, in cross-validation.";
        yield return Figure.Of("sizes", $"{caption} Sizes above those asked for are rough fits.", plot);
    }
}
