using SymTensorFast.IO;

namespace SymTensorFast.Cli.Output;

/// <summary>scores.csv: one row a subject, and a column for each sub-network of each output.</summary>
internal static class ScoreTable
{
    public const string FileName = "scores.csv";

    public static void Write(
        TextWriter writer, IReadOnlyList<string> ids, ResponseCoding response, RegressionModel model,
        IReadOnlyList<double> scores)
    {
        int width = model.ScoreCount;
        int parts = model.LinearParts.Count;
        IEnumerable<string> suffixes = parts > 1 ? response.OutputNames.Select(name => $"_{name}") : [""];
        IEnumerable<string> columns = suffixes.SelectMany(
            suffix => Enumerable.Range(1, width / parts).Select(component => $"component{component}{suffix}"));
        writer.WriteLine(string.Join(',', columns.Prepend("id").Select(CsvCell.Text)));
        for (int subject = 0; subject < ids.Count; subject++)
        {
            writer.Write(CsvCell.Text(ids[subject]));
            for (int column = 0; column < width; column++)
            {
                writer.Write($",{CsvCell.Number(scores[(subject * width) + column])}");
            }

            writer.WriteLine();
        }
    }
}
