using System.Buffers.Binary;

namespace SymTensorFast.IO;

internal enum FileFormat
{
    Text,
    Npy,
    Npz,
    Mat4,
    Mat5,
    Mat73,
    Hdf5,
    Cifti,
    Netcc,
    Workbook,
    Parquet,
    Store,
}

/// <summary>Tells a file's format from its first bytes.</summary>
internal static class FileFormats
{
    public const int HeadBytes = 528;

    private const int ZipHeaderBytes = 30;
    private const int Hdf5UserBlock = 512;

    private static ReadOnlySpan<byte> Hdf5 => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];

    /// <exception cref="ContentException">It is a format that people bring, and that is not read.</exception>
    public static FileFormat Identify(ReadOnlySpan<byte> head) => head switch
    {
        _ when head.StartsWith(NpyHeader.Magic) => FileFormat.Npy,
        _ when head.StartsWith(StoreHeader.Magic) => FileFormat.Store,
        [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => FirstEntryIsArray(head) ? FileFormat.Npz : FileFormat.Workbook,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => FileFormat.Workbook,
        _ when Has(head, 4, "n+2\0"u8) => FileFormat.Cifti,
        _ when Has(head, 124, "\0\u0001IM"u8) || Has(head, 124, "\u0001\0MI"u8) => FileFormat.Mat5,
        _ when Has(head, 124, "\0\u0002IM"u8) => FileFormat.Mat73,
        _ when head.StartsWith(Hdf5) || Has(head, Hdf5UserBlock, Hdf5) => FileFormat.Hdf5,

        // A column of text may be called PAR1, but no control character follows it.
        [_, _, _, _, 0x15 or 0x18 or 0x19, ..] when head.StartsWith("PAR1"u8) => FileFormat.Parquet,
        _ when head[..Math.Min(head.Length, 60)].IndexOf("# Number of network ROIs"u8) >= 0 => FileFormat.Netcc,
        _ when ForeignFormats.Describe(head) is { } advice => throw new ContentException(advice),
        _ when Mat4Reader.StartsFile(head) => FileFormat.Mat4,
        _ => FileFormat.Text,
    };

    public static bool Has(ReadOnlySpan<byte> head, int offset, ReadOnlySpan<byte> mark) =>
        head.Length > offset && head[offset..].StartsWith(mark);

    private static bool FirstEntryIsArray(ReadOnlySpan<byte> zip)
    {
        if (zip.Length < ZipHeaderBytes)
        {
            return true;
        }

        int nameEnd = ZipHeaderBytes + BinaryPrimitives.ReadUInt16LittleEndian(zip[26..]);
        return zip[ZipHeaderBytes..Math.Min(zip.Length, nameEnd)].EndsWith(".npy"u8);
    }
}
