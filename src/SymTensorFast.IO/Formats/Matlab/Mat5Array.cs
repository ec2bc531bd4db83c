using System.Text;

namespace SymTensorFast.IO;

/// <summary>Reads one array of a Level 5 MAT-file, and whatever it holds if it is a cell or a struct.</summary>
internal static class Mat5Array
{
    private const uint ComplexFlag = 0x800;
    private const uint LogicalFlag = 0x200;
    private const int LongestName = 256;

    private enum Class
    {
        Cell = 1,
        Struct = 2,
        Characters = 4,
        Sparse = 5,
        FirstNumeric = 6,
        LastNumeric = 15,
        Opaque = 17,
    }

    /// <param name="parts">The array's elements.</param>
    /// <param name="place">Its place in a cell or struct; null at the top, where it carries its own name.</param>
    public static IEnumerable<Variable> Read(Mat5Elements parts, MatName? place)
    {
        if (!parts.HasMore)
        {
            return place is { } empty ? [empty.Give(parts.Numbers(new Mat5Element(Mat5Element.UInt8, 0, 0), [0, 0]))] : [];
        }

        uint flags = parts.Words(parts.Next())[0];
        var kind = (Class)(flags & 0xFF);
        int[] shape = kind == Class.Opaque ? [] : Array.ConvertAll(parts.Words(parts.Next()), Dimension);
        Mat5Element ownName = parts.Next();
        ownName = ownName with { Length = Math.Min(ownName.Length, LongestName) };
        MatName name = place ?? MatName.Of(TextEncoding.Decode(parts.Bytes(ownName)));
        return kind switch
        {
            Class.Cell => ReadCell(parts, name, NumericArray.CountOf(shape)),
            Class.Struct => ReadStruct(parts, name, NumericArray.CountOf(shape)),
            _ => [name.Give(ReadPlain(parts, kind, flags, shape))],
        };
    }

    private static int Dimension(uint length) =>
        length <= int.MaxValue ? (int)length : throw ContentException.Damaged("a dimension is negative");

    private static Variable ReadPlain(Mat5Elements parts, Class kind, uint flags, int[] shape) => kind switch
    {
        _ when (flags & ComplexFlag) != 0 => new OtherVariable($"{Wording.Shape(shape)} complex"),
        _ when shape.Length > Limits.Axes => new OtherVariable($"{shape.Length} axes, above the limit of {Limits.Axes}"),
        Class.Characters => ReadText(parts, shape),
        Class.Sparse when shape.Length == 2 => ReadSparse(parts, shape, (flags & LogicalFlag) != 0),
        >= Class.FirstNumeric and <= Class.LastNumeric => parts.Numbers(parts.Next(), shape),
        _ => new OtherVariable(MatName.ObjectKind),
    };

    private static IEnumerable<Variable> ReadCell(Mat5Elements parts, MatName name, long count)
    {
        RequireRoom(parts, count);
        var elements = new List<Variable>();
        for (long i = 0; i < count; i++)
        {
            Append(elements, parts, name.Cell(i));
        }

        return name.Gather(elements, count);
    }

    private static List<Variable> ReadStruct(Mat5Elements parts, MatName name, long count)
    {
        int width = (int)Math.Clamp(parts.Words(parts.Next())[0], 1, int.MaxValue);
        Mat5Element names = parts.Next();
        long values = Math.Min(count, int.MaxValue) * Math.Min(names.Length / width, int.MaxValue);
        RequireRoom(parts, values);
        string[] fields = values == 0 ? [] : [.. parts.Bytes(names).Chunk(width).Select(FieldName)];
        var elements = new List<Variable>();
        for (long i = 0; i < values; i++)
        {
            Append(elements, parts, name.Field(i / fields.Length, count, fields[i % fields.Length]));
        }

        return elements;
    }

    private static string FieldName(byte[] padded)
    {
        int end = Array.IndexOf(padded, (byte)0);
        return TextEncoding.Decode(end < 0 ? padded : padded.AsSpan(0, end));
    }

    private static void RequireRoom(Mat5Elements parts, long count)
    {
        if (count > parts.Room)
        {
            throw ContentException.Damaged($"a cell or struct claims {count} arrays");
        }

        Limits.RequireVariables(count);
    }

    private static void Append(List<Variable> elements, Mat5Elements parts, MatName name)
    {
        elements.AddRange(Read(parts.Inside(parts.Next()), name));
        Limits.RequireVariables(elements.Count);
    }

    private static CompressedArray ReadSparse(Mat5Elements parts, int[] shape, bool logical)
    {
        StridedArray rows = parts.Numbers(parts.Next());
        StridedArray starts = parts.Numbers(parts.Next());
        Mat5Element values = parts.Next();

        // MATLAB tags a logical matrix's values as doubles, and writes one byte for each.
        if (logical && values.Length <= rows.Count)
        {
            values = values with { Type = Mat5Element.UInt8 };
        }

        return new CompressedArray(shape, starts, rows, parts.Numbers(values));
    }

    private static Variable ReadText(Mat5Elements parts, int[] shape)
    {
        Mat5Element element = parts.Next();
        if (shape.Length != 2 || element.Length > Limits.LineBytes)
        {
            return new OtherVariable($"{string.Join(" x ", shape)} characters");
        }

        Encoding encoding = element.Type switch
        {
            Mat5Element.Utf8 => Encoding.UTF8,
            Mat5Element.Utf16 or 4 or 3 => parts.BigEndian ? Encoding.BigEndianUnicode : Encoding.Unicode,
            Mat5Element.Utf32 => new UTF32Encoding(parts.BigEndian, byteOrderMark: false),
            _ => Encoding.Latin1,
        };
        return MatName.Rows(encoding.GetString(parts.Bytes(element)), shape[0]);
    }
}
