using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Output;

/// <summary>The model's held-out metrics within each level of a column.</summary>
internal static class LevelTable
{
    public const string FileName = "metrics-by.csv";

    /// <summary>A metric that is not defined is an empty cell, and the note says why.</summary>
    public static void Write(TextWriter writer, Findings found)
    {
        IEnumerable<string> keys = found.Metrics.Select(metric => metric.Key);
        IEnumerable<string> bounds = keys.SelectMany(key => new[] { $"{key}Lower", $"{key}Upper" });
        writer.WriteLine(string.Join(',', ["level", "subjects", .. keys, .. bounds, "note"]));
        foreach (LevelPerformance level in found.Evaluation!.ByLevel)
        {
            Estimate[] estimates = Array.ConvertAll(found.Metrics, metric => level.Score(metric.Metric));
            double[] numbers =
            [
                level.Subjects,
                .. estimates.Select(estimate => estimate.Value),
                .. estimates.SelectMany(estimate => new[] { estimate.Lower, estimate.Upper }),
            ];
            string name = CsvCell.Text(found.Cohort.By!.Levels[level.Level]);
            writer.WriteLine(string.Join(',', [name, .. numbers.Select(Cell), level.Note ?? ""]));
        }
    }

    private static string Cell(double value) => double.IsNaN(value) ? "" : CsvCell.Number(value);
}
