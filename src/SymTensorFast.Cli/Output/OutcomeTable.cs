using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Output;

/// <summary>What became of one response under --each: its findings, or why there are none.</summary>
internal sealed record OutcomeResult(string Response, Findings? Found, string? Failure = null)
{
    public double? FamilywisePValue { get; init; }
}

/// <summary>outcomes.csv, and the same in print: a row a response.</summary>
internal sealed class OutcomeTable
{
    public const string FileName = "outcomes.csv";

    private readonly IReadOnlyList<OutcomeResult> _results;
    private readonly Dictionary<string, double>[] _figures;

    /// <summary>Outcomes of different families have different metrics, and each gets a column.</summary>
    private readonly string[] _keys;

    public OutcomeTable(IReadOnlyList<OutcomeResult> results)
    {
        _results = results;
        _figures = [.. results.Select(Figures)];
        _keys = [.. _figures.SelectMany(figures => figures.Keys).Distinct().OrderBy(key => key is "pValue" or "pFamilywise")];
    }

    public void Write(TextWriter writer)
    {
        writer.WriteLine(string.Join(',', ["response", "subjects", .. _keys, "error"]));
        foreach ((int index, OutcomeResult result) in _results.Index())
        {
            IEnumerable<string> figures = _keys.Select(key => CsvCell.Number(_figures[index].GetValueOrDefault(key, double.NaN)));
            string[] cells = [CsvCell.Text(result.Response), Subjects(result), .. figures, CsvCell.Text(result.Failure ?? "")];
            writer.WriteLine(string.Join(',', cells));
        }
    }

    public List<string[]> PrintedRows()
    {
        List<string[]> rows = [["response", "subjects", .. _keys]];
        foreach ((int index, OutcomeResult result) in _results.Index())
        {
            IEnumerable<string> figures =
                _keys.Select(key => _figures[index].TryGetValue(key, out double value) ? $"{value:G3}" : "");
            rows.Add([result.Response, result.Found is null ? "not fitted" : Subjects(result), .. figures]);
        }

        return rows;
    }

    private static string Subjects(OutcomeResult result) => $"{result.Found?.Cohort.Dataset.Subjects}";

    private static Dictionary<string, double> Figures(OutcomeResult result)
    {
        var figures = new Dictionary<string, double>();
        void Add(string key, double? value)
        {
            if (value is { } number)
            {
                figures[key] = number;
            }
        }

        if (result.Found is { Evaluation: { } evaluation } found)
        {
            foreach ((Metric metric, _, string key) in found.Metrics)
            {
                Add(key, evaluation.Model.Score(metric).Value);
            }

            Add("pValue", evaluation.PValue);
            Add("pFamilywise", result.FamilywisePValue);
        }
        else
        {
            Add("heldOutError", result.Found?.Selection?.Error);
            Add("covariatesOnlyError", result.Found?.Selection?.CovariatesOnlyError);
        }

        return figures;
    }
}
