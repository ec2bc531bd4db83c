using SymTensorFast.IO;
using SymTensorFast.Reporting;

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

    /// <summary>For each set of coefficients, what ends its rows: nothing if there is only one.</summary>
    public static string[] OutputCells(Findings found) =>
        found.HasSeveralParts ? [.. found.Response.OutputNames.Select(name => $",{CsvCell.Text(name)}")] : [""];

    public static void WriteEdges(TextWriter writer, Findings found)
    {
        string[] names = [.. found.RegionNames.Select(CsvCell.Text)];
        string[] ends = OutputCells(found);
        writer.WriteLine($"region1,region2,coefficient{(found.HasSeveralParts ? ",output" : "")}");
        foreach (Edge edge in found.Edges)
        {
            writer.WriteLine(
                $"{names[edge.Region1]},{names[edge.Region2]},{CsvCell.Number(edge.Coefficient)}{ends[edge.Output]}");
        }
    }

    /// <summary>Every edge that any refit chose, the most often chosen first.</summary>
    public static void WriteEdgeStability(TextWriter writer, Findings found, StabilityResult stability)
    {
        string[] names = [.. found.RegionNames.Select(CsvCell.Text)];
        writer.WriteLine("region1,region2,coefficient,frequency,signAgreement,sign");
        foreach ((int first, int second, double coefficient, Stability shares) in
            from first in Enumerable.Range(0, names.Length)
            from second in Enumerable.Range(first + 1, names.Length - first - 1)
            let edge = (first, second, Coefficient: found.Coefficients[0][(first * names.Length) + second],
                Shares: stability.Edge(first, second))
            where edge.Shares.Frequency > 0 || edge.Coefficient != 0
            orderby edge.Shares.Frequency descending, edge.Shares.SignAgreement descending, Math.Abs(edge.Coefficient) descending
            select edge)
        {
            writer.WriteLine($"{names[first]},{names[second]},{CsvCell.Number(coefficient)},{Cells(shares)}");
        }
    }

    public static void WriteRegionStability(TextWriter writer, IReadOnlyList<string> regions, StabilityResult stability)
    {
        writer.WriteLine("region,frequency,signAgreement,sign");
        foreach ((int region, string name) in regions.Index())
        {
            writer.WriteLine($"{CsvCell.Text(name)},{Cells(stability.Region(region))}");
        }
    }

    /// <summary>Folds are counted from 1, and the size is empty where there is no limit.</summary>
    public static void WriteFoldErrors(TextWriter writer, IEnumerable<FoldError> errors)
    {
        writer.WriteLine("rank,shrinkage,penalty,fold,error,size,transform");
        foreach (FoldError row in errors)
        {
            double[] cells = [row.Rank, row.Shrinkage, row.Penalty, row.Fold + 1, row.Error];
            writer.WriteLine($"{string.Join(',', Array.ConvertAll(cells, CsvCell.Number))},{row.Size},{Names.Of(row.Transform)}");
        }
    }

    private static string Cells(Stability shares) =>
        $"{CsvCell.Number(shares.Frequency)},{CsvCell.Number(shares.SignAgreement)},{shares.Sign}";
}
