using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace SymTensorFast.Reporting;

/// <summary>Held-out errors: along the penalties, in each fold, and under permutation.</summary>
internal static class ErrorCharts
{
    private const int MostCurves = 8;

    /// <summary>The one that says most comes first.</summary>
    public static IEnumerable<Figure> Of(Findings found)
    {
        if (found.Evaluation is not null)
        {
            yield return Folds(found);
        }

        if (found.Selection is { } selection && Penalised(found).Any())
        {
            yield return Curves(found, selection);
        }

        if (found is { Selection: not null, Evaluation: null, IsByBic: false })
        {
            yield return Folds(found);
        }

        if (found.Evaluation is { PermutedGains: [_, ..] } evaluation)
        {
            yield return Permutations(evaluation);
        }
    }

    /// <summary>Errors of other sizes and transforms lie on other curves.</summary>
    private static IEnumerable<FoldError> Penalised(Findings found) => found.TriedWithChosenTransform
        .Where(fold => fold.Penalty > 0 && fold.Size == (found.Chosen.TotalSize ?? found.Chosen.Size));

    private static Figure Folds(Findings found)
    {
        LinearAxis folds = Figure.Axis(AxisPosition.Bottom, "Fold");
        folds.MinimumMajorStep = 1;
        PlotModel plot = Figure.Plot(folds, Figure.Axis(AxisPosition.Left, $"Held-out {found.ErrorName}"));
        (string? Name, IReadOnlyList<double> Errors)[] rows = found.Evaluation is null
            ? [(null, found.FoldErrors)]
            : [.. found.Contenders.Select(contender => (contender.Name, contender.Performance.FoldErrors))];
        foreach ((int index, (string? name, IReadOnlyList<double> errors)) in rows.Index())
        {
            double shift = 1 + (0.12 * (index - (rows.Length / 2)));
            plot.Series.Add(
                Figure.Dots(errors.Take(1000).Select((error, fold) => (fold + shift, error)), Figure.Colour(index), 4.5, name));
        }

        string caption = found.Evaluation is null
            ? "The error in each fold, at the chosen settings."
            : "The error in each outer fold.";
        return Figure.Of("folds", caption, plot);
    }

    private static Figure Curves(Findings found, CrossValidationResult<RegressionModel> selection)
    {
        PlotModel plot = Figure.Plot(
            new LogarithmicAxis
            {
                Position = AxisPosition.Bottom,
                Title = "Penalty",
                MinimumPadding = 0.04,
                MaximumPadding = 0.04,
            },
            Figure.Axis(AxisPosition.Left, found.CriterionName));
        var curves = Penalised(found).GroupBy(fold => (fold.Rank, fold.Shrinkage))
            .Select(
                curve => (curve.Key, Points: curve.GroupBy(
                    fold => fold.Penalty, fold => fold.Error).Select(level => (level.Key, level.Average()))))
            .OrderBy(curve => curve.Points.Min(point => point.Item2)).Take(MostCurves).OrderBy(curve => curve.Key);
        foreach (((int rank, double shrinkage), IEnumerable<(double, double)> points) in curves)
        {
            plot.Series.Add(Figure.Line(points, $"rank {rank}, shrinkage {shrinkage:G3}"));
        }

        double[] penalties = [.. Penalised(found).Select(fold => fold.Penalty)];
        (double, double) span = (penalties.Min() / 1.1, penalties.Max() * 1.1);
        plot.Series.Add(Level(span, selection.CovariatesOnlyError, Figure.Grey, "covariates only"));
        if (found.Model.Penalty > 0)
        {
            plot.Series.Add(Figure.Dots([(found.Model.Penalty, selection.Error)], OxyColors.Black, 5, "chosen"));
        }
        else
        {
            plot.Series.Add(Level(span, selection.Error, OxyColors.Black, "chosen: no penalty"));
        }

        string criterion = found.IsByBic ? "BIC" : "Cross-validation";
        return Figure.Of("cross-validation", $"{criterion} on all subjects, which chose the settings of the saved model.", plot);
    }

    public static LineSeries Level((double From, double To) span, double error, OxyColor colour, string title)
    {
        LineSeries line = Figure.Line([(span.From, error), (span.To, error)], title);
        (line.Color, line.LineStyle) = (colour, LineStyle.Dash);
        return line;
    }

    private static Figure Permutations(EvaluationResult result)
    {
        double[] gains = [.. result.PermutedGains.Where(double.IsFinite).Select(gain => 100 * gain).Order()];
        PlotModel plot = Figure.Plot(
            Figure.Axis(AxisPosition.Bottom, "Deviance of the covariates alone that the model removes (%)"),
            Figure.Axis(AxisPosition.Left, "Share of permutations that remove as much"));
        LineSeries tail = Figure.Dots(
            gains.Select((gain, rank) => (gain, 1 - ((double)rank / gains.Length)))
                .Where((_, rank) => rank % (1 + (gains.Length / 1000)) == 0),
            Figure.Grey,
            2.5,
            "permuted");
        plot.Series.Add(tail);
        plot.Series.Add(Figure.Dots([(100 * result.Gain, result.PValue!.Value)], Figure.Red, 5, "observed, at its p-value"));
        return Figure.Of("permutations", "The whole procedure, repeated on responses that have no tie to the matrices.", plot);
    }
}
