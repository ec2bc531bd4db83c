using SymTensorFast.IO;

namespace SymTensorFast.Cli.Output;

/// <summary>predictions.csv: one row a subject. Several outputs add columns after the usual ones.</summary>
internal sealed class PredictionTable(ResponseCoding response, IReadOnlyList<string> ids, IReadOnlyList<double> observed)
{
    /// <summary>The ends of each prediction's interval, which become the last columns; empty for none.</summary>
    public IReadOnlyList<(double Lower, double Upper)> Intervals { get; init; } = [];

    /// <summary>For times, whether each subject's ended in the event. It becomes the last column.</summary>
    public IReadOnlyList<bool>? Events { get; init; }

    /// <summary>With <paramref name="folds"/>, the subjects come once a repeat.</summary>
    public void Write(TextWriter writer, IReadOnlyList<double> predicted, IReadOnlyList<int>? folds = null)
    {
        writer.WriteLine(string.Join(',', Header(hasFolds: folds is not null)));
        int outputs = response.OutputNames.Length;
        double[] known = new double[outputs];
        double[] guessed = new double[outputs];
        for (int row = 0; row < predicted.Count / outputs; row++)
        {
            int subject = row % ids.Count;
            for (int output = 0; output < outputs; output++)
            {
                known[output] = observed[(subject * outputs) + output];
                guessed[output] = predicted[(row * outputs) + output];
            }

            writer.Write($"{CsvCell.Text(ids[subject])},{Cell(known)},{Cell(guessed)}");
            if (folds is not null)
            {
                writer.Write($",{folds[row] + 1}");
            }

            if (outputs > 1)
            {
                WriteEachOutput(writer, known, guessed);
            }

            foreach ((double lower, double upper) in Intervals.Skip(row * outputs).Take(outputs))
            {
                writer.Write($",{CsvCell.Number(lower)},{CsvCell.Number(upper)}");
            }

            if (response.Event is not null)
            {
                writer.Write(double.IsNaN(known[0]) ? "," : Events![subject] ? ",1" : ",0");
            }

            writer.WriteLine();
        }
    }

    private List<string> Header(bool hasFolds)
    {
        List<string> columns = ["id", "observed", "predicted"];
        if (hasFolds)
        {
            columns.Add("fold");
        }

        string[] names = response.OutputNames;
        if (response.IsMultinomial)
        {
            columns.AddRange(names.Select(name => $"probability_{name}"));
        }
        else if (names.Length > 1)
        {
            columns.AddRange(names.SelectMany(name => new[] { $"observed_{name}", $"predicted_{name}" }));
        }

        if (Intervals.Count > 0)
        {
            IEnumerable<string> suffixes = names.Length > 1 ? names.Select(name => $"_{name}") : [""];
            columns.AddRange(suffixes.SelectMany(suffix => new[] { $"lower90{suffix}", $"upper90{suffix}" }));
        }

        if (response.Event is not null)
        {
            columns.Add("event");
        }

        return columns.ConvertAll(CsvCell.Text);
    }

    private void WriteEachOutput(TextWriter writer, double[] known, double[] guessed)
    {
        for (int output = 0; output < known.Length; output++)
        {
            if (!response.IsMultinomial)
            {
                writer.Write($",{CsvCell.Number(known[output])}");
            }

            writer.Write($",{CsvCell.Number(guessed[output])}");
        }
    }

    /// <summary>The likeliest class, or the first response.</summary>
    private string Cell(double[] values) => response.IsMultinomial && !double.IsNaN(values[0])
        ? CsvCell.Text(response.Levels![Array.IndexOf(values, values.Max())])
        : CsvCell.Number(values[0]);
}
