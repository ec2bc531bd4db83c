using SymTensorFast.IO;

namespace SymTensorFast.Cli.Output;

/// <summary>predictions.csv: one row a subject. Several outputs add columns after the usual ones.</summary>
internal sealed class PredictionTable(ResponseCoding response, IReadOnlyList<string> ids, IReadOnlyList<double> observed)
{
    /// <summary>With <paramref name="folds"/>, the subjects come once a repeat.</summary>
    public void Write(TextWriter writer, IReadOnlyList<double> predicted, IReadOnlyList<int>? folds = null)
    {
        string[] names = response.OutputNames;
        IEnumerable<string> further = response.IsMultinomial ? names.Select(name => $"probability_{name}")
            : names.Length > 1 ? names.SelectMany(name => new[] { $"observed_{name}", $"predicted_{name}" })
            : [];
        writer.WriteLine(
            string.Join(
                ',', further.Select(
                    CsvCell.Text).Prepend(folds is null ? "id,observed,predicted" : "id,observed,predicted,fold")));
        double[] known = new double[names.Length], guessed = new double[names.Length];
        for (int row = 0; row < predicted.Count / names.Length; row++)
        {
            for (int output = 0; output < names.Length; output++)
            {
                (known[output], guessed[output]) =
                    (observed[(row % ids.Count * names.Length) + output], predicted[(row * names.Length) + output]);
            }

            writer.Write(
                $"{CsvCell.Text(ids[row % ids.Count])},{Cell(known)},{Cell(guessed)}"
                + (folds is null ? "" : $",{folds[row] + 1}"));
            for (int output = 0; output < names.Length && names.Length > 1; output++)
            {
                writer.Write(
                    $"{(response.IsMultinomial ? "" : $",{CsvCell.Number(known[output])}")},{CsvCell.Number(guessed[output])}");
            }

            writer.WriteLine();
        }
    }

    /// <summary>The likeliest class, or the first response.</summary>
    private string Cell(double[] values) => response.IsMultinomial && !double.IsNaN(values[0])
        ? CsvCell.Text(response.Levels![Array.IndexOf(values, values.Max())])
        : CsvCell.Number(values[0]);
}
