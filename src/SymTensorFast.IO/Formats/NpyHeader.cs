using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace SymTensorFast.IO;

/// <summary>
/// The header of a .npy file, versions 1 to 3: a Python dictionary with the keys descr, fortran_order and shape.
/// </summary>
/// <param name="Descriptor">As '&lt;f8'; null for records with named fields.</param>
/// <param name="ColumnMajor">Whether the first axis runs fastest.</param>
/// <param name="Shape">The length of each axis.</param>
/// <param name="Length">The bytes before the data.</param>
internal sealed record NpyHeader(string? Descriptor, bool ColumnMajor, int[] Shape, int Length)
{
    private const int LongestHeader = 1 << 20;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static NpyHeader Read(Stream stream)
    {
        Span<byte> start = stackalloc byte[12];
        start.Clear();
        stream.ReadExactly(start[..8]);
        if (!start.StartsWith(Magic) || start[6] is < 1 or > 3)
        {
            throw new ContentException("It is not in version 1, 2 or 3 of the .npy format. Save it again with numpy.save.");
        }

        int prefix = start[6] == 1 ? 10 : 12;
        stream.ReadExactly(start[8..prefix]);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        byte[] bytes = length <= LongestHeader ? new byte[length] : throw ContentException.Damaged("its header claims over 1 MB");
        stream.ReadExactly(bytes);
        string text = Encoding.Latin1.GetString(bytes);
        ReadOnlySpan<char> descriptor = Value(text, "descr");
        ReadOnlySpan<char> order = Value(text, "fortran_order");
        if (!order.StartsWith("True") && !order.StartsWith("False"))
        {
            throw ContentException.Damaged("its header's fortran_order is neither True nor False");
        }

        return new NpyHeader(
            descriptor is ['[', ..] ? null : Enclosed(descriptor, descriptor is ['"', ..] ? "\"\"" : "''"),
            order.StartsWith("True"),
            ParseShape(Enclosed(Value(text, "shape"), "()")),
            prefix + (int)length);
    }

    /// <summary>
    /// A version 1 header for doubles. It is as long for any shape, so it can be rewritten once the count is known.
    /// </summary>
    public static byte[] ForDoubles(params ReadOnlySpan<int> shape) => ForFloats(sizeof(double), shape);

    public static byte[] ForFloats(int size, ReadOnlySpan<int> shape)
    {
        const int Length = 192;
        string axes = string.Join(", ", shape.ToArray()) + (shape.Length == 1 ? "," : "");
        string text =
            $"{{'descr': '{(BitConverter.IsLittleEndian ? '<' : '>')}f{size}', 'fortran_order': False, 'shape': ({axes}), }}";
        return [.. Magic, 1, 0, Length - 10, 0, .. Encoding.ASCII.GetBytes(text.PadRight(Length - 11)), (byte)'\n'];
    }

    private static ReadOnlySpan<char> Value(string text, string key)
    {
        int at = Math.Max(
            text.IndexOf($"'{key}'", StringComparison.Ordinal), text.IndexOf($"\"{key}\"", StringComparison.Ordinal));
        return at >= 0 && text.AsSpan(at + key.Length + 2).TrimStart() is [':', .. var value]
            ? value.TrimStart()
            : throw ContentException.Damaged($"its header has no {key}");
    }

    private static string Enclosed(ReadOnlySpan<char> value, string brackets) =>
        value.StartsWith(brackets[0]) && value[1..].IndexOf(brackets[1]) is >= 0 and int length
            ? value.Slice(1, length).ToString()
            : throw ContentException.Damaged("its header is not a Python dictionary");

    private static int[] ParseShape(string tuple)
    {
        string[] axes = tuple.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (axes.Length > Limits.Axes)
        {
            throw new ContentException($"It has {axes.Length} axes, and the limit is {Limits.Axes}. Check the path.");
        }

        // Python 2 wrote 64L.
        return Array.ConvertAll(
            axes, axis => int.TryParse(axis.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out int length)
            ? length
            : throw ContentException.Damaged($"its header claims an axis of length {Wording.Quote(axis)}"));
    }
}
