using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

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

    /// <summary>As 1.234: a decimal point, or a point between thousands.</summary>
    AmbiguousPoint,

    DecimalComma,

    /// <summary>As 1,234: a decimal comma, or a comma between thousands.</summary>
    AmbiguousComma,
}

/// <summary>Reads one cell as a number, in every spelling that tools and spreadsheets use.</summary>
internal static partial class NumberCell
{
    private const int LongestNumber = 400;

    public static bool IsNumber(this CellKind kind) => kind >= CellKind.Whole;

    public static bool IsNumber(string cell) => Parse(cell, out _).IsNumber();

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
        CellKind kind = KindOf(cell, comma);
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

        // Several points, or a point before a comma, can only stand between thousands.
        if (text.Contains('.') && PointsGroupThousands().IsMatch(text))
        {
            text = text.Replace(".", "", StringComparison.Ordinal);
            kind = CellKind.DecimalComma;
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

    /// <summary>The kind that the cell is, if it is a number.</summary>
    private static CellKind KindOf(ReadOnlySpan<byte> cell, int comma)
    {
        if (comma >= 0)
        {
            return MayGroupThousands(cell, comma) ? CellKind.AmbiguousComma : CellKind.DecimalComma;
        }

        int point = cell.IndexOf((byte)'.');
        if (point >= 0)
        {
            return MayGroupThousands(cell, point) ? CellKind.AmbiguousPoint : CellKind.DecimalPoint;
        }

        return CellKind.Whole;
    }

    private static bool MayGroupThousands(ReadOnlySpan<byte> cell, int mark) =>
        cell.Length - mark == 4 && cell[..mark].TrimStart("+-"u8) is [not (byte)'0', ..] and { Length: <= 3 };

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}((\.[0-9]{3}){2,}|(\.[0-9]{3})+,[0-9]+)$")]
    private static partial Regex PointsGroupThousands();
}
