using System.Globalization;
using System.Text;

namespace SymTensorFast.IO;

internal enum CellKind
{
    Text,
    Empty,

    /// <summary>A word for a missing value.</summary>
    Missing,

    /// <summary>A number without a decimal mark.</summary>
    Whole,

    DecimalPoint,
    DecimalComma,

    /// <summary>As 1,234: a decimal comma, or a comma between thousands.</summary>
    AmbiguousComma,
}

/// <summary>Reads one cell as a number, in every spelling that tools and spreadsheets use.</summary>
internal static class NumberCell
{
    private const int LongestNumber = 400;

    public static bool IsNumber(this CellKind kind) => kind >= CellKind.Whole;

    public static CellKind Parse(string cell, out double value) => Parse(Encoding.UTF8.GetBytes(cell), out value);

    /// <summary><paramref name="value"/> is NaN unless the cell is a number.</summary>
    public static CellKind Parse(ReadOnlySpan<byte> cell, out double value)
    {
        value = double.NaN;
        if (cell.IsEmpty || cell.Length > LongestNumber)
        {
            return cell.IsEmpty ? CellKind.Empty : CellKind.Text;
        }

        int comma = cell.IndexOf((byte)',');
        CellKind kind = comma >= 0 ? CommaKind(cell, comma) : cell.Contains((byte)'.') ? CellKind.DecimalPoint : CellKind.Whole;
        if (FastNumber.TryParse(cell, comma >= 0 ? (byte)',' : (byte)'.', out value, out int length) && length == cell.Length)
        {
            return kind;
        }

        string text = Encoding.UTF8.GetString(cell).Replace('\u2212', '-').ToLowerInvariant();
        value = double.NaN;
        switch (text)
        {
            case "nan" or "-nan" or "+nan" or "na" or "n/a" or "#n/a" or "<na>" or "." or "null":
            case "#null!" or "#num!" or "#div/0!":
            case "nan(ind)" or "-nan(ind)" or "1.#qnan" or "-1.#ind":
                return CellKind.Missing;
            case "inf" or "+inf" or "infinity" or "+infinity" or "1.#inf" or "\u221e" or "-inf" or "-infinity" or "-1.#inf":
                value = text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
                return CellKind.Whole;
        }

        // Fortran writes 1.5D+00. Without the exponent's sign, 3D1 is more likely a name.
        text = text.Replace(',', '.').Replace("d+", "e+", StringComparison.Ordinal).Replace("d-", "e-", StringComparison.Ordinal);
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return kind;
        }

        value = double.NaN;
        return CellKind.Text;
    }

    private static CellKind CommaKind(ReadOnlySpan<byte> cell, int comma) =>
        cell.Length - comma == 4 && cell[..comma].TrimStart("+-"u8) is [not (byte)'0', ..] and { Length: <= 3 }
            ? CellKind.AmbiguousComma
            : CellKind.DecimalComma;
}
