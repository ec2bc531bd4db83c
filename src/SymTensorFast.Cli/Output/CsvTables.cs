using SymTensorFast.IO;

namespace SymTensorFast.Cli.Output;

/// <summary>The CSV files that commands write. Numbers read back exactly, and names stay text in a spreadsheet.</summary>
internal static class CsvTables
{
    public static void WriteMatrix(TextWriter writer, IReadOnlyList<string> regions, Func<int, int, double> entry)
    {
        string[] names = [.. regions.Select(CsvCell.Text)];
        writer.WriteLine($"region,{string.Join(',', names)}");
        for (int row = 0; row < names.Length; row++)
        {
            writer.Write(names[row]);
            for (int column = 0; column < names.Length; column++)
            {
                writer.Write(',');
                writer.Write(CsvCell.Number(entry(row, column)));
            }

            writer.WriteLine();
        }
    }

    public static void WriteEdges(TextWriter writer, IReadOnlyList<string> regions, Edge[] edges)
    {
        string[] names = [.. regions.Select(CsvCell.Text)];
        writer.WriteLine("region1,region2,coefficient");
        foreach (Edge edge in edges)
        {
            writer.WriteLine($"{names[edge.Region1]},{names[edge.Region2]},{CsvCell.Number(edge.Coefficient)}");
        }
    }

    /// <summary>Folds are counted from 1.</summary>
    public static void WriteFoldErrors(TextWriter writer, IEnumerable<FoldError> errors)
    {
        writer.WriteLine("rank,shrinkage,penalty,fold,error");
        foreach (FoldError row in errors)
        {
            double[] cells = [row.Rank, row.Shrinkage, row.Penalty, row.Fold + 1, row.Error];
            writer.WriteLine(string.Join(',', Array.ConvertAll(cells, CsvCell.Number)));
        }
    }

    public static void WritePredictions(
        TextWriter writer, IReadOnlyList<string> ids, IReadOnlyList<double> observed, IReadOnlyList<double> predicted)
    {
        writer.WriteLine("id,observed,predicted");
        for (int subject = 0; subject < ids.Count; subject++)
        {
            writer.WriteLine($"{CsvCell.Text(ids[subject])},{CsvCell.Number(observed[subject])},{CsvCell.Number(predicted[subject])}");
        }
    }
}
