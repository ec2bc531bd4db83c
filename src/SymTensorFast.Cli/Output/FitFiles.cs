using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Output;

/// <summary>The folder of results that a fit or an evaluation writes.</summary>
internal static class FitFiles
{
    public const string Model = "model.json";

    private const string Matrix = "coefficients.csv";
    private const string Array = "coefficients.npy";
    private const string Edges = "edges.csv";
    private const string FoldErrors = "cv.csv";
    private const string Predictions = "predictions.csv";
    private const string EdgeStability = "stability-edges.csv";
    private const string RegionStability = "stability-regions.csv";
    private const string Summary = "summary.json";

    /// <summary>Every file that may be written, so that none from an earlier run stays beside a new model.</summary>
    public static string[] Names =>
    [
        Model, Matrix, Array, Edges, FoldErrors, Predictions, EdgeStability, RegionStability, Summary, Report.FileName,
        .. Report.FigureNames.Select(Figure.FileName),
    ];

    public static void Write(OutputFiles files, Findings found, FitSummary summary)
    {
        // Drawing takes about as long as all the rest. It reads no matrix once the predictions are there.
        double[] predicted = [.. found.Predicted.Select(found.Response.ToResponseScale)];
        Task<Report> report = Task.Run(() => new Report(found));
        files.Write(Model, found.Cohort.Describe(found.Model).Write);
        WriteCoefficients(files, found);
        WriteTables(files, found, predicted);
        files.WriteJson(Summary, summary.Write);
        files.WriteReport(report.Result.ToString(), report.Result.Figures);
    }

    private static void WriteCoefficients(OutputFiles files, Findings found)
    {
        if (found is { Coefficients: [double[] matrix], Model.Dimensions: [int rows, int columns] } && rows == columns)
        {
            files.WriteText(
                Matrix, writer => CsvTables.WriteMatrix(
                    writer, found.RegionNames, (row, column) => matrix[(row * rows) + column]));
            return;
        }

        int[] shape = found.Model.Outputs > 1 ? [found.Model.Outputs, .. found.Model.Dimensions] : [.. found.Model.Dimensions];
        files.Write(Array, stream => NpyWriter.Write(stream, found.Coefficients.SelectMany(values => values).ToArray(), shape));
    }

    private static void WriteTables(OutputFiles files, Findings found, double[] predicted)
    {
        if (found.Model.Layout.IsTriangle)
        {
            files.WriteText(Edges, writer => CsvTables.WriteEdges(writer, found));
        }

        if (found.Selection is { } selection)
        {
            files.WriteText(FoldErrors, writer => CsvTables.WriteFoldErrors(writer, selection.FoldErrors));
        }

        if (found.Stability is { } stability)
        {
            files.WriteText(EdgeStability, writer => CsvTables.WriteEdgeStability(writer, found, stability));
            files.WriteText(RegionStability, writer => CsvTables.WriteRegionStability(writer, found.RegionNames, stability));
        }

        var table = new PredictionTable(found.Response, found.Cohort.Report.Ids, found.Cohort.Observed) { Events = found.Cohort.Events };
        files.WriteText(Predictions, writer => table.Write(writer, predicted, found.Evaluation?.Folds));
    }
}
