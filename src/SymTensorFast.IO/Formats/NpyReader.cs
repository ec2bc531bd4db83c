using System.Globalization;
using System.Text;

namespace SymTensorFast.IO;

/// <summary>Reads NumPy's .npy format.</summary>
internal static class NpyReader
{
    public static Variable Read(ByteSource bytes) =>
        Read(NpyHeader.Read(bytes.OpenStream()), bytes.Length, new Lazy<ByteSource>(bytes));

    public static Variable Read(NpyHeader header, long fileLength, Lazy<ByteSource> bytes)
    {
        if (header.Descriptor is not { } descriptor)
        {
            return new OtherVariable("records with named fields");
        }

        bool bigEndian = descriptor is ['>', ..] || (descriptor is not ['<', ..] && !BitConverter.IsLittleEndian);
        string code = descriptor.TrimStart('<', '>', '|', '=');
        if (code is not [('f' or 'i' or 'u' or 'b' or 'U' or 'S') and char kind, .. string digits]
            || !ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out ushort size))
        {
            return new OtherVariable(code switch
            {
                ['O', ..] => "pickled Python objects, which are never loaded",
                ['c', ..] => "complex numbers",
                _ => $"values of type {Wording.Quote(descriptor)}",
            });
        }

        var type = new ElementType(kind == 'b' ? 'u' : kind, kind == 'U' ? 4 * size : size, bigEndian);
        long count = NumericArray.CountOf(header.Shape);
        if (count > (fileLength - header.Length) / Math.Max(1, type.Size))
        {
            throw ContentException.Damaged($"it has {fileLength} bytes, too few for {string.Join(" x ", header.Shape)} values");
        }

        if (kind is 'U' or 'S')
        {
            return ReadStrings(header, type, count, bytes.Value);
        }

        return type.IsSupported
            ? StridedArray.Dense(header.Shape, header.ColumnMajor, type, bytes, header.Length) with { IsFromMatlab = false }
            : new OtherVariable($"values of type {Wording.Quote(descriptor)}");
    }

    private static Variable ReadStrings(NpyHeader header, ElementType type, long count, ByteSource bytes)
    {
        if (header.Shape.Count(length => length > 1) > 1 || count > Limits.Subjects)
        {
            return new OtherVariable($"{string.Join(" x ", header.Shape)} strings");
        }

        Limits.RequireMemory(count * 32);
        byte[] raw = bytes.ReadBytes(header.Length, count * type.Size);
        var wide = new UTF32Encoding(type.BigEndian, byteOrderMark: false);
        string[] values = new string[count];
        for (int i = 0; i < values.Length; i++)
        {
            ReadOnlySpan<byte> text = raw.AsSpan(i * type.Size, type.Size);
            values[i] = (type.Kind == 'U' ? wide.GetString(text) : TextEncoding.Decode(text)).TrimEnd('\0').Trim();
        }

        return new TextVariable(values);
    }
}
