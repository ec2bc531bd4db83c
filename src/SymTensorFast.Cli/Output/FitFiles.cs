using SymTensorFast.IO;

namespace SymTensorFast.Cli.Output;

/// <summary>The folder of results that a fit writes.</summary>
internal static class FitFiles
{
    public const string Model = "model.json";

    private const string Coefficients = "coefficients.csv";
    private const string Edges = "edges.csv";
    private const string FoldErrors = "cv.csv";
    private const string Predictions = "predictions.csv";
    private const string Summary = "summary.json";

    /// <summary>Every file that a fit may write, so that none from an earlier run stays beside a new model.</summary>
    public static string[] Names => [Model, Coefficients, Edges, FoldErrors, Predictions, Summary];

    public static void Write(OutputFiles files, FitOutcome outcome, Invocation run)
    {
        (Cohort cohort, SymmetricModel model) = (outcome.Cohort, outcome.Fit.Model);
        IReadOnlyList<string> regions = cohort.Report.RegionNames;
        files.Write(Model, outcome.Saved.Write);
        files.WriteText(Coefficients, writer => CsvTables.WriteMatrix(writer, regions, model.Coefficient));
        files.WriteText(Edges, writer => CsvTables.WriteEdges(writer, regions, outcome.Edges));
        if (outcome.Selection is { } selection)
        {
            files.WriteText(FoldErrors, writer => CsvTables.WriteFoldErrors(writer, selection.FoldErrors));
        }

        files.WriteText(
            Predictions, writer => CsvTables.WritePredictions(writer, cohort.Report.Ids, cohort.Observed, Predict(cohort, model)));
        files.Write(Summary, stream => FitSummary.Write(stream, outcome, run));
    }

    private static double[] Predict(Cohort cohort, SymmetricModel model)
    {
        Dataset data = cohort.Dataset;
        double[] predicted = new double[data.Subjects];
        model.Predict(data.Matrices, data.Covariates, predicted, data.Offset);
        return Array.ConvertAll(predicted, cohort.Coding.Response!.ToResponseScale);
    }
}
