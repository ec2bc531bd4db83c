using System.Buffers.Binary;

namespace SymTensorFast.IO;

/// <summary>Reads a Level 4 MAT-file, which DSI Studio writes: matrices one after another, each under five numbers.</summary>
internal static class Mat4Reader
{
    private const int HeaderBytes = 20;
    private const int LongestName = 500;

    private enum Form
    {
        Full,
        Text,
        Sparse,
    }

    /// <summary>The format has no signature, so the first header must make sense.</summary>
    public static bool StartsFile(ReadOnlySpan<byte> head) => Parse(head) is { } header
        && header.NameLength > 1
        && FileFormats.Has(head, HeaderBytes + header.NameLength - 1, [0]);

    public static void Read(DataFile file)
    {
        var bytes = new Lazy<ByteSource>(file.Bytes);
        long position = 0;
        while (position < file.Bytes.Length)
        {
            Header header = Parse(file.Bytes.ReadBytes(position, HeaderBytes))
                ?? throw ContentException.Damaged($"there is no variable at byte {position}");
            byte[] name = file.Bytes.ReadBytes(position + HeaderBytes, header.NameLength);
            position += HeaderBytes + header.NameLength;

            var values = StridedArray.Dense(header.Shape, columnMajor: true, header.Type, bytes, position);
            long length = values.Count * header.Type.Size * (header.IsComplex ? 2 : 1);
            file.Bytes.Require(position, length);
            position += length;
            file.Add(Interpret(header, values) with { Name = TextEncoding.Decode(name).TrimEnd('\0') });
        }
    }

    private static Variable Interpret(Header header, StridedArray values) => header.Form switch
    {
        _ when header.IsComplex => new OtherVariable($"{values.Kind} complex"),
        Form.Text => MatName.Rows(values),
        Form.Sparse => Sparse(values),
        _ => values,
    };

    /// <summary>A row an entry, of its row, column and value. The last row holds the matrix's size.</summary>
    private static Variable Sparse(StridedArray table)
    {
        if (table.Shape is not [> 0, 3])
        {
            return new OtherVariable("complex sparse");
        }

        int entries = table.Shape[0] - 1;
        StridedArray Column(int index) => table.Slice(1, index).Range(0, 0, entries);
        int[] shape = SparseArray.ShapeFrom(table.Slice(0, entries).Range(0, 0, 2));
        return new CoordinateArray(shape, Column(0), Column(1), Column(2), FirstIndex: 1);
    }

    /// <summary>The first number's digits are the byte order, a zero, the element type and the form.</summary>
    private static Header? Parse(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < HeaderBytes)
        {
            return null;
        }

        bool bigEndian = BinaryPrimitives.ReadInt32BigEndian(bytes) is >= 1000 and < 1100;
        Span<int> words = stackalloc int[HeaderBytes / sizeof(int)];
        for (int i = 0; i < words.Length; i++)
        {
            ReadOnlySpan<byte> word = bytes[(i * sizeof(int))..];
            words[i] = bigEndian ? BinaryPrimitives.ReadInt32BigEndian(word) : BinaryPrimitives.ReadInt32LittleEndian(word);
        }

        int code = bigEndian ? words[0] - 1000 : words[0];
        if (code is < 0 or >= 60 || code % 10 > (int)Form.Sparse
            || words is not [_, >= 0 and int rows, >= 0 and int columns, 0 or 1, > 0 and <= LongestName])
        {
            return null;
        }

        ElementType type = (code / 10) switch
        {
            0 => new('f', 8, bigEndian),
            1 => new('f', 4, bigEndian),
            2 => new('i', 4, bigEndian),
            3 => new('i', 2, bigEndian),
            4 => new('u', 2, bigEndian),
            _ => new('u', 1, bigEndian),
        };
        return new Header((Form)(code % 10), type, [rows, columns], IsComplex: words[3] == 1, NameLength: words[4]);
    }

    private sealed record Header(Form Form, ElementType Type, int[] Shape, bool IsComplex, int NameLength);
}
