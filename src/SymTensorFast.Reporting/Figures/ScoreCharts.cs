using OxyPlot;
using OxyPlot.Axes;
using SymTensorFast.Data;

namespace SymTensorFast.Reporting;

/// <summary>Each sub-network's score against the outcome.</summary>
internal static class ScoreCharts
{
    private const int MostPoints = 400;
    private const int LongestLevel = 10;

    public static string Name(int component) => $"score-{component + 1}";

    public static IEnumerable<Figure> Of(Findings found)
    {
        int output = found.LeadingOutput;
        Dataset data = found.Cohort.Dataset;
        double[] outcome = found.HasClasses ? data.LeadingResponse() : data.ResponseColumn(output);
        int[] shown = [.. Figure.Thinned([.. Enumerable.Range(0, data.Subjects)], MostPoints)];
        for (int component = 0; component < Math.Min(found.Networks.Length, SubNetworkPictures.MostPictures); component++)
        {
            double[] scores = found.Reading.Subjects.Component(component, output);
            PlotModel plot = Figure.Plot(Figure.Axis(AxisPosition.Bottom, $"Score {component + 1}"), OutcomeAxis(found, output));
            plot.DefaultFontSize = 10;
            plot.Axes[0].IntervalLength = 50;
            plot.Axes[1].IntervalLength = 35;

            // Only a censored time is stored negated.
            bool IsCensored(int subject) => data.HasEvents && !EventTimes.IsEvent(outcome[subject]);
            foreach (IGrouping<bool, int> group in shown.GroupBy(IsCensored))
            {
                IEnumerable<(double, double)> points = group.Select(
                    subject => (scores[subject], group.Key ? -outcome[subject] : outcome[subject] + Jitter(found, subject)));
                plot.Series.Add(Figure.Dots(points, OxyColor.FromAColor(110, group.Key ? Figure.Grey : Figure.Blue), 1.8));
            }

            yield return Figure.Of(Name(component), "", plot, 250, 180);
        }
    }

    public static string Explanation(Findings found)
    {
        string thinned = found.Cohort.Dataset.Subjects > MostPoints ? $" The plots show {MostPoints} of the subjects." : "";
        string censored = found.Cohort.Dataset.HasEvents ? " Grey times are censored." : "";
        return "A score is a sub-network's term of a subject's prediction (scores.csv). These are the subjects that the model "
            + "was fitted to, so their scores are optimistic: a test on them would not be valid."
            + $"{found.OutputNote}{thinned}{censored}";
    }

    /// <summary>An axis of the levels, which lie at 0, 1 and so on.</summary>
    public static CategoryAxis Levels(AxisPosition position, string[] levels, string title) => new()
    {
        Position = position,
        Title = title,
        ItemsSource = levels.Select(level => Figure.Label(level, LongestLevel)).ToArray(),
        IsTickCentered = true,
        Minimum = -0.5,
        Maximum = levels.Length - 0.5,
    };

    /// <summary>Spreads the subjects of a class evenly about its line, by the golden ratio.</summary>
    public static double Jitter(Findings found, int subject) => found.HasClasses ? 0.6 * ((subject * 0.618034 % 1) - 0.5) : 0;

    private static Axis OutcomeAxis(Findings found, int output)
    {
        if (found.Response.Levels is { } levels)
        {
            return Levels(AxisPosition.Left, levels, Figure.Label(found.Response.Column, 20));
        }

        string name = Figure.Label(found.Response.OutputNames[output], 20);
        return Figure.Axis(AxisPosition.Left, found.Response.IsLogged ? $"log({name})" : name);
    }
}
