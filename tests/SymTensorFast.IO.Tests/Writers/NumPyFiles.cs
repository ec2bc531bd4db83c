using System.IO.Compression;
using System.Text;

namespace SymTensorFast.IO.Tests;

/// <summary>.npy and .npz files, written from NumPy's description of the format.</summary>
internal static class NumPyFiles
{
    /// <summary>The values are in the file's own order.</summary>
    public static byte[] Npy(
        IEnumerable<double> values, string shape, string type = "<f8", bool fortran = false, byte version = 1)
    {
        string header =
            $"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}".PadRight(version == 1 ? 117 : 115) + "\n";
        IEnumerable<byte> Element(double value) => Ordered(type[0] == '>', type[1..] switch
        {
            "f8" => BitConverter.GetBytes(value),
            "f4" => BitConverter.GetBytes((float)value),
            "f2" => BitConverter.GetBytes((Half)value),
            _ => BitConverter.GetBytes((long)value)[..(type[2] - '0')],
        });
        byte[] length = BitConverter.GetBytes(header.Length)[..(version == 1 ? 2 : 4)];
        return [0x93, .. "NUMPY"u8, version, 0, .. length, .. Encoding.ASCII.GetBytes(header), .. values.SelectMany(Element)];
    }

    public static byte[] Zip(params (string Name, byte[] Content)[] entries)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in entries)
            {
                ZipArchiveEntry entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using Stream stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }

    public static (string Name, byte[] Content)[] Unzip(byte[] archive)
    {
        using var zip = new ZipArchive(new MemoryStream(archive));
        return [.. zip.Entries.Select(entry =>
        {
            byte[] content = new byte[entry.Length];
            using Stream stream = entry.Open();
            stream.ReadExactly(content);
            return (entry.FullName, content);
        })];
    }

    public static byte[] Gzip(byte[] content)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionMode.Compress))
        {
            gzip.Write(content);
        }

        return bytes.ToArray();
    }

    public static byte[] Ordered(bool bigEndian, byte[] littleEndian) => bigEndian ? [.. littleEndian.Reverse()] : littleEndian;
}
