using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace SymTensorFast.Reporting;

/// <summary>Predictions beside what was observed.</summary>
internal static class PredictionCharts
{
    private const int MostPoints = 1500;
    private const int MostCurves = 8;

    public static IEnumerable<Figure> Of(Findings found)
    {
        string source = found.Evaluation is null
            ? "These are training predictions, so they flatter the model."
            : "These are held-out predictions.";
        string[] names = found.Response.OutputNames;
        (double Observed, double Predicted)[] Pairs(int output, IReadOnlyList<double> predicted) =>
            [.. found.Cohort.Dataset.ResponseColumn(output)
                .Select((y, subject) => (y, predicted[(subject * names.Length) + output]))];

        if (found.HasClasses)
        {
            PlotModel plot = Diagonal("False positive rate", "True positive rate");
            IEnumerable<(string? Name, int Output, IReadOnlyList<double> Predicted)> curves =
                names.Length > 1 ? names.Take(MostCurves).Select((name, output) => ((string?)name, output, found.Predicted))
                : found.Evaluation is null ? [(null, 0, found.Predicted)]
                : found.Contenders.Select(contender => ((string?)contender.Name, 0, contender.Performance.Predictions));
            foreach ((string? name, int output, IReadOnlyList<double> predicted) in curves)
            {
                plot.Series.Add(Figure.Line(Thinned([(0, 0), .. Roc(Pairs(output, predicted))]), name));
            }

            yield return Figure.Of(
                "roc", $"The ROC curve{(names.Length > 1 ? " of each class against the others" : "")}. {source}", plot);
            yield break;
        }

        string response = found.Response.IsLogged ? $"log({names[0]})" : names[0];
        (double Observed, double Predicted)[] pairs = Pairs(0, found.Predicted);
        yield return Scatter("predictions", $"Observed against predicted. {source}", pairs);
        yield return Scatter(
            "quantiles",
            $"The QQ plot: quantiles of the observed against those of the predicted, which vary less. {source}",
            [.. pairs.Select(pair => pair.Observed).Order().Zip(pairs.Select(pair => pair.Predicted).Order())]);

        Figure Scatter(string name, string caption, (double Observed, double Predicted)[] points)
        {
            PlotModel plot = Diagonal($"Predicted {response}", $"Observed {response}");
            plot.Series.Add(
                Figure.Dots(Thinned(points).Select(point => (point.Y, point.X)), OxyColor.FromAColor(130, Figure.Blue), 2.5));
            return Figure.Of(
                name, caption + (points.Length > MostPoints ? $" It shows {MostPoints} of the subjects." : ""), plot);
        }
    }

    /// <summary>One point for each distinct prediction, so that ties give a slope and not a flattering step.</summary>
    private static IEnumerable<(double X, double Y)> Roc((double Observed, double Predicted)[] pairs)
    {
        double positives = pairs.Sum(pair => pair.Observed), found = 0, mistaken = 0;
        foreach (IGrouping<double, double> tied in pairs.GroupBy(pair => pair.Predicted, pair => pair.Observed)
            .OrderByDescending(tied => tied.Key))
        {
            (found, mistaken) = (found + tied.Sum(), mistaken + tied.Count() - tied.Sum());
            yield return (mistaken / (pairs.Length - positives), found / positives);
        }
    }

    private static IEnumerable<(double X, double Y)> Thinned((double X, double Y)[] points) => points.Length <= MostPoints
        ? points
        : Enumerable.Range(0, MostPoints).Select(i => points[(long)i * (points.Length - 1) / (MostPoints - 1)]);

    private static PlotModel Diagonal(string across, string up)
    {
        PlotModel plot = Figure.Plot(Figure.Axis(AxisPosition.Bottom, across), Figure.Axis(AxisPosition.Left, up));
        plot.Annotations.Add(new LineAnnotation { Slope = 1, Color = Figure.Grey });
        return plot;
    }
}
