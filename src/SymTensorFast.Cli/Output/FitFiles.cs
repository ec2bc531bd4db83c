using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Output;

/// <summary>The folder of results that a fit or an evaluation writes.</summary>
internal static class FitFiles
{
    public const string Model = "model.json";

    private const string Coefficients = "coefficients";
    private const string Pattern = "pattern";
    private const string Components = "components.csv";
    private const string Networks = "networks.csv";
    private const string Edges = "edges.csv";
    private const string FoldErrors = "cv.csv";
    private const string Predictions = "predictions.csv";
    private const string EdgeStability = "stability-edges.csv";
    private const string RegionStability = "stability-regions.csv";
    private const string Summary = "summary.json";

    /// <summary>Every file that may be written, so that none from an earlier run stays beside a new model.</summary>
    public static string[] Names =>
    [
        Model, Edges, Components, Networks, FoldErrors, Predictions, EdgeStability, RegionStability, Summary,
        $"{Coefficients}.csv", $"{Coefficients}.npy", $"{Pattern}.csv", $"{Pattern}.npy",
        ScoreTable.FileName, LevelTable.FileName, ConfirmationTable.FileName, Report.FileName,
        .. Report.FigureNames.Select(Figure.FileName),
    ];

    public static void Write(OutputFiles files, Findings found, FitSummary summary)
    {
        // Drawing takes about as long as all the rest. It reads no matrix.
        double[] predicted = [.. found.Predicted.Select(found.Response.ToResponseScale)];
        Task<Report> report = Task.Run(() => new Report(found));
        files.Write(Model, found.Cohort.Describe(found.Model).Write);
        WriteArrays(files, Coefficients, found.Coefficients, found);
        WriteArrays(files, Pattern, found.Reading.Pattern, found);
        WriteSubNetworks(files, found);
        WriteTables(files, found, predicted);
        files.WriteJson(Summary, summary.Write);
        files.WriteReport(report.Result.ToString(), report.Result.Figures);
    }

    /// <summary>One square matrix as a table, and anything else as a NumPy file.</summary>
    private static void WriteArrays(OutputFiles files, string name, double[][] arrays, Findings found)
    {
        if (arrays is [double[] matrix] && found.Model.Dimensions is [int rows, int columns] && rows == columns)
        {
            double Entry(int row, int column) => matrix[(row * rows) + column];
            files.WriteText($"{name}.csv", writer => CsvTables.WriteMatrix(writer, found.RegionNames, Entry));
            return;
        }

        int[] shape = arrays.Length > 1 ? [arrays.Length, .. found.Model.Dimensions] : [.. found.Model.Dimensions];
        files.Write($"{name}.npy", stream => NpyWriter.Write(stream, arrays.SelectMany(values => values).ToArray(), shape));
    }

    private static void WriteSubNetworks(OutputFiles files, Findings found)
    {
        if (found.HasSubNetworks)
        {
            double[] scores = found.Reading.Subjects.Components;
            files.WriteText(Components, writer => SubNetworkTables.WriteComponents(writer, found));
            files.WriteText(
                ScoreTable.FileName,
                writer => ScoreTable.Write(writer, found.Cohort.Report.Ids, found.Response, found.Model, scores));
        }

        if (found.Canonical is { } networks)
        {
            files.WriteText(Networks, writer => SubNetworkTables.WriteNetworks(writer, found, networks));
        }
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

        if (found.Evaluation is { ByLevel: [_, ..] })
        {
            files.WriteText(LevelTable.FileName, writer => LevelTable.Write(writer, found));
        }

        if (found.Confirmation is { } confirmation)
        {
            files.WriteText(ConfirmationTable.FileName, writer => ConfirmationTable.Write(writer, confirmation));
        }

        if (found.Stability is { } stability)
        {
            files.WriteText(EdgeStability, writer => CsvTables.WriteEdgeStability(writer, found, stability));
            files.WriteText(RegionStability, writer => CsvTables.WriteRegionStability(writer, found.RegionNames, stability));
        }

        var table = new PredictionTable(found.Response, found.Cohort.Report.Ids, found.Cohort.Observed)
        {
            Events = found.Cohort.Events,
        };
        files.WriteText(Predictions, writer => table.Write(writer, predicted, found.Evaluation?.Folds));
    }
}
