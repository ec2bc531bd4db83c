using System.Globalization;
using System.Text;

namespace SymTensorFast.IO;

/// <summary>Collects the cells of a binary table as tab-separated text.</summary>
internal sealed class TabbedText : IDisposable
{
    private readonly Spool _spool = new();
    private readonly StringBuilder _line = new();

    /// <summary>A value as a CSV file would have it; empty for null.</summary>
    public static string Spell(object? value) => value switch
    {
        bool flag => flag ? "TRUE" : "FALSE",
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    public void AddRow(IEnumerable<string> cells)
    {
        _line.Clear();
        string delimiter = "";
        foreach (string cell in cells)
        {
            _line.Append(delimiter).Append(Escape(cell));
            Limits.RequireTable(_spool.Length + _line.Length);
            delimiter = "\t";
        }

        _spool.Write(Encoding.UTF8.GetBytes(_line.Append('\n').ToString()));
    }

    public ByteSource Finish() => _spool.Finish();

    public void Dispose() => _spool.Dispose();

    private static string Escape(string cell)
    {
        string plain = cell.ReplaceLineEndings(" ").Replace('\t', ' ').Replace('\0', ' ');
        return plain.TrimStart().StartsWith('"') ? CsvCell.Quoted(plain) : plain;
    }
}
