using System.IO.Compression;
using System.Text;
using PureHDF;

namespace SymTensorFast.IO.Tests;

/// <summary>
/// MAT-files, written from MathWorks' description of the format. Values are in MATLAB's order, the first axis fastest.
/// </summary>
internal sealed class MatWriter(bool bigEndian = false, bool compressed = false)
{
    public static byte[] Version73(string name, double[] values, params ulong[] shape)
    {
        var dataset = new H5Dataset(values, fileDims: [.. shape.Reverse()]);
        using var bytes = new MemoryStream();
        new H5File { [name] = dataset }.Write(bytes, new H5WriteOptions(UserBlockSize: 512));
        byte[] file = bytes.ToArray();
        ((byte[])[.. "MATLAB 7.3 MAT-file".PadRight(124).Select(letter => (byte)letter), 0, 2, .. "IM"u8]).CopyTo(file, 0);
        return file;
    }

    public byte[] File(params byte[][] variables) =>
    [
        .. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)),
        .. bigEndian ? (byte[])[1, 0, .. "MI"u8] : [0, 1, .. "IM"u8],
        .. variables.SelectMany(variable => compressed ? Compress(variable) : variable),
    ];

    public byte[] Numbers(string name, IEnumerable<double> values, params int[] shape) => Array(6, name, shape, Doubles(values));

    public byte[] Logical(string name, byte[] values, params int[] shape) => Array(0x209, name, shape, Element(2, values));

    public byte[] Text(string name, string text) => Array(4, name, [1, text.Length], Element(16, Encoding.UTF8.GetBytes(text)));

    public byte[] Cell(string name, params byte[][] elements) => Array(1, name, [1, elements.Length], elements);

    public byte[] Struct(string name, string[] fields, params byte[][] values) => Array(
        2,
        name,
        [1, values.Length / fields.Length],
        [Element(5, Words(32)),
            Element(1, [.. fields.SelectMany(field => Encoding.ASCII.GetBytes(field.PadRight(32, '\0')))]), .. values]);

    public byte[] Sparse(string name, int side, int[] rows, int[] starts, double[] values) =>
        Array(5, name, [side, side], Element(5, Words(rows)), Element(5, Words(starts)), Doubles(values));

    private byte[] Array(int flags, string name, int[] shape, params byte[][] parts) => Element(
        14, [.. Element(6, Words(flags, 0)), .. Element(5, Words(shape)), .. Element(1, Encoding.ASCII.GetBytes(name)),
            .. parts.SelectMany(part => part)]);

    private byte[] Doubles(IEnumerable<double> values) =>
        Element(9, [.. values.SelectMany(value => NumPyFiles.Ordered(bigEndian, BitConverter.GetBytes(value)))]);

    private byte[] Words(params int[] words) =>
        [.. words.SelectMany(word => NumPyFiles.Ordered(bigEndian, BitConverter.GetBytes(word)))];

    private byte[] Element(int type, byte[] data) => data.Length is > 0 and <= 4
        ? [.. Words((data.Length << 16) | type), .. data, .. new byte[4 - data.Length]]
        : [.. Words(type, data.Length), .. data, .. new byte[-data.Length & 7]];

    private byte[] Compress(byte[] variable)
    {
        using var bytes = new MemoryStream();
        using (var stream = new ZLibStream(bytes, CompressionMode.Compress, leaveOpen: true))
        {
            stream.Write(variable);
        }

        return [.. Words(15, (int)bytes.Length), .. bytes.ToArray()];
    }
}
