using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace SymTensorFast.Reporting;

/// <summary>Held-out accuracy within each level of a column, such as each site.</summary>
internal static class LevelChart
{
    private const int MostLevels = 40;

    public static IEnumerable<Figure> Of(Findings found)
    {
        if (found is not { Evaluation: { ByLevel: [_, ..] } result, Cohort.By: { } by })
        {
            yield break;
        }

        Metric metric = found.LevelMetric.Metric;
        LevelPerformance[] levels =
            [.. result.ByLevel.OrderByDescending(level => level.Subjects).Take(MostLevels).OrderBy(level => level.Level)];
        var rows = new CategoryAxis
        {
            Position = AxisPosition.Left,
            ItemsSource = Array.ConvertAll(levels, level => $"{Figure.Label(by.Levels[level.Level])} ({level.Subjects})"),
            IsTickCentered = true,
            StartPosition = 1,
            EndPosition = 0,
            FontSize = 11,
        };
        PlotModel plot = Figure.Plot(Figure.Axis(AxisPosition.Bottom, $"Held-out {found.LevelMetric.Inline}"), rows);
        double chance = metric == Metric.Correlation ? 0 : 0.5;
        LineSeries mark = Figure.Line([(chance, -0.5), (chance, levels.Length - 0.5)]);
        mark.Color = Figure.Grey;
        mark.LineStyle = LineStyle.Dash;
        plot.Series.Add(mark);
        foreach ((int row, LevelPerformance level) in levels.Index())
        {
            AddLevel(plot, row, level.Score(metric), level.Note, chance);
        }

        string cut = result.ByLevel.Count > MostLevels ? $" These are the {MostLevels} largest of {result.ByLevel.Count}." : "";
        string caption = $"Within each level of {by.Column}, with its subjects and a 95% interval (metrics-by.csv). "
            + $"The dashed line is chance.{cut}";
        yield return Figure.Of("by", caption, plot, height: 90 + (18 * levels.Length));
    }

    private static void AddLevel(PlotModel plot, int row, Estimate estimate, string? note, double chance)
    {
        if (double.IsNaN(estimate.Value))
        {
            TextAnnotation text = Figure.Text($" {note ?? "not defined"}", chance, row, HorizontalAlignment.Left);
            text.ClipByXAxis = false;
            plot.Annotations.Add(text);
            return;
        }

        LineSeries interval = Figure.Line([(estimate.Lower, row), (estimate.Upper, row)]);
        interval.Color = Figure.Blue;
        plot.Series.Add(interval);
        plot.Series.Add(Figure.Dots([(estimate.Value, row)], Figure.Blue, 3.5));
    }
}
