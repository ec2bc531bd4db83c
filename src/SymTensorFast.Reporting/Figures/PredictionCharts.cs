using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using SymTensorFast.Families;

namespace SymTensorFast.Reporting;

/// <summary>Predictions beside what was observed.</summary>
internal static class PredictionCharts
{
    private const int MostPoints = 1500;
    private const int MostCurves = 8;

    /// <summary>The figure that suits the response, and then any that say less.</summary>
    public static Figure[] Of(Findings found)
    {
        string source = found.Evaluation is null
            ? "These are training predictions, so they flatter the model."
            : "These are held-out predictions.";
        return found.Model.Family switch
        {
            Family.Cox => [SurvivalChart.Of(found, source)],
            Family.Ordinal => [ExpectedLevels(found, source)],
            _ when found.HasClasses => [RocCurves(found, source)],
            _ => Scatters(found, source),
        };
    }

    private static (double Observed, double Predicted)[] Pairs(Findings found, int output, IReadOnlyList<double> predicted) =>
    [
        .. found.Cohort.Dataset.ResponseColumn(output)
            .Select((y, subject) => (y, predicted[(subject * found.Model.Outputs) + output])),
    ];

    private static Figure RocCurves(Findings found, string source)
    {
        string[] names = found.Response.OutputNames;
        PlotModel plot = Diagonal("False positive rate", "True positive rate");
        IEnumerable<(string? Name, int Output, IReadOnlyList<double> Predicted)> curves =
            names.Length > 1 ? names.Take(MostCurves).Select((name, output) => ((string?)name, output, found.Predicted))
            : found.Evaluation is null ? [(null, 0, found.Predicted)]
            : found.Contenders.Select(contender => ((string?)contender.Name, 0, contender.Performance.Predictions));
        foreach ((string? name, int output, IReadOnlyList<double> predicted) in curves)
        {
            plot.Series.Add(Figure.Line(Figure.Thinned([(0, 0), .. Roc(Pairs(found, output, predicted))], MostPoints), name));
        }

        return Figure.Of("roc", $"The ROC curve{(names.Length > 1 ? " of each class against the others" : "")}. {source}", plot);
    }

    private static Figure ExpectedLevels(Findings found, string source)
    {
        double[] observed = found.Cohort.Dataset.LeadingResponse();
        (double, double)[] points =
        [
            .. found.Predicted.Chunk(found.Model.Outputs).Take(observed.Length).Select((probabilities, subject) =>
                (OrdinalLikelihood.ExpectedLevel(probabilities), observed[subject] + ScoreCharts.Jitter(found, subject))),
        ];
        PlotModel plot = Figure.Plot(
            ScoreCharts.Levels(AxisPosition.Bottom, found.Response.Levels!, "Expected level"),
            ScoreCharts.Levels(AxisPosition.Left, found.Response.Levels!, Figure.Label($"Observed {found.Response.Column}", 50)));
        return WithDots("predictions", $"The observed level against the expected one. {source}", plot, points);
    }

    private static Figure[] Scatters(Findings found, string source)
    {
        string name = found.Response.OutputNames[0];
        string response = found.Response.IsLogged ? $"log({name})" : name;
        (double Observed, double Predicted)[] pairs = Pairs(found, 0, found.Predicted);
        double[] observed = Array.ConvertAll(pairs, pair => pair.Observed);
        double[] predicted = Array.ConvertAll(pairs, pair => pair.Predicted);
        return
        [
            WithDots("predictions", $"Observed against predicted. {source}", Axes(), [.. predicted.Zip(observed)]),
            WithDots(
                "quantiles",
                $"The QQ plot: quantiles of the observed against those of the predicted, which vary less. {source}",
                Axes(),
                [.. predicted.Order().Zip(observed.Order())]),
        ];

        PlotModel Axes() => Diagonal($"Predicted {response}", $"Observed {response}");
    }

    private static Figure WithDots(string name, string caption, PlotModel plot, (double X, double Y)[] points)
    {
        plot.Series.Add(Figure.Dots(Figure.Thinned(points, MostPoints), OxyColor.FromAColor(130, Figure.Blue), 2.5));
        return Figure.Of(name, caption + (points.Length > MostPoints ? $" It shows {MostPoints} of the subjects." : ""), plot);
    }

    /// <summary>One point for each distinct prediction, so that ties give a slope and not a flattering step.</summary>
    private static IEnumerable<(double X, double Y)> Roc((double Observed, double Predicted)[] pairs)
    {
        double positives = pairs.Sum(pair => pair.Observed);
        double found = 0;
        double mistaken = 0;
        foreach (IGrouping<double, double> tied in pairs.GroupBy(pair => pair.Predicted, pair => pair.Observed)
            .OrderByDescending(tied => tied.Key))
        {
            found += tied.Sum();
            mistaken += tied.Count() - tied.Sum();
            yield return (mistaken / (pairs.Length - positives), found / positives);
        }
    }

    private static PlotModel Diagonal(string across, string up)
    {
        PlotModel plot = Figure.Plot(Figure.Axis(AxisPosition.Bottom, across), Figure.Axis(AxisPosition.Left, up));
        plot.Annotations.Add(new LineAnnotation { Slope = 1, Color = Figure.Grey });
        return plot;
    }
}
