using OxyPlot;
using OxyPlot.Axes;
using SymTensorFast.Data;

namespace SymTensorFast.Reporting;

/// <summary>Kaplan-Meier curves by predicted risk.</summary>
internal static class SurvivalChart
{
    private const int MostSteps = 500;

    private static readonly string[] Thirds = ["lowest risk", "middle", "highest risk"];

    public static Figure Of(Findings found, string source)
    {
        double[] times = found.Cohort.Dataset.Response;
        double[] sorted = [.. found.Predicted.Take(times.Length).Order()];
        LinearAxis share = Figure.Axis(AxisPosition.Left, "Share without the event");
        (share.Minimum, share.Maximum) = (0, 1.02);
        PlotModel plot = Figure.Plot(Figure.Axis(AxisPosition.Bottom, found.Response.Column), share);

        // Equal risks share a third, so that the order of the table draws no curves.
        int Third(double risk) => risk < sorted[sorted.Length / 3] ? 0 : risk > sorted[2 * sorted.Length / 3] ? 2 : 1;
        ILookup<int, double> thirds = times.Index().ToLookup(row => Third(found.Predicted[row.Index]), row => row.Item);
        foreach (IGrouping<int, double> third in thirds.OrderBy(third => third.Key))
        {
            (double Time, double Share)[] curve = [.. Figure.Thinned([.. KaplanMeier([.. third])], MostSteps)];
            IEnumerable<(double, double)> stairs = curve.Zip(curve.Skip(1))
                .SelectMany(step => new[] { step.First, (step.Second.Time, step.First.Share), step.Second });
            plot.Series.Add(Figure.Line(stairs, Thirds[third.Key]));
        }

        return Figure.Of("survival", $"Kaplan-Meier curves, by third of the predicted risk. {source}", plot);
    }

    /// <summary>The share that is left after each distinct time, from (0, 1).</summary>
    /// <param name="times">Negated where censored.</param>
    public static IEnumerable<(double Time, double Share)> KaplanMeier(double[] times)
    {
        double share = 1;
        int atRisk = times.Length;
        yield return (0, share);
        foreach (IGrouping<double, double> tied in times.GroupBy(Math.Abs).OrderBy(tied => tied.Key))
        {
            share *= 1 - ((double)tied.Count(EventTimes.IsEvent) / atRisk);
            atRisk -= tied.Count();
            yield return (tied.Key, share);
        }
    }
}
