using System.Buffers.Binary;

namespace SymTensorFast.IO;

internal enum FileFormat
{
    Text,
    Npy,
    Npz,
    Mat5,
    Mat73,
    Cifti,
    Netcc,
    Workbook,
    Store,
}

/// <summary>Tells a file's format from its first bytes.</summary>
internal static class FileFormats
{
    public const int HeadBytes = 528;

    private const int Nifti1HeaderBytes = 348;

    private static ReadOnlySpan<byte> Hdf5 => [0x89, (byte)'H', (byte)'D', (byte)'F', (byte)'\r', (byte)'\n', 0x1A, (byte)'\n'];

    /// <exception cref="ContentException">It is a format that people bring, and that is not read.</exception>
    public static FileFormat Identify(ReadOnlySpan<byte> head) => head switch
    {
        _ when head.StartsWith(NpyHeader.Magic) => FileFormat.Npy,
        _ when head.StartsWith(StoreHeader.Magic) => FileFormat.Store,
        [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => FirstEntryIsArray(head) ? FileFormat.Npz : FileFormat.Workbook,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => FileFormat.Workbook,
        [_, _, _, _, (byte)'n', (byte)'+', (byte)'2', 0, ..] => FileFormat.Cifti,
        { Length: >= 128 } when head[124..128] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'] => FileFormat.Mat5,
        { Length: >= 128 } when head[124..128] is [0, 2, (byte)'I', (byte)'M'] => FileFormat.Mat73,
        _ when head[..Math.Min(head.Length, 60)].IndexOf("# Number of network ROIs"u8) >= 0 => FileFormat.Netcc,
        _ => Foreign(head) is { } what ? throw new ContentException(what) : FileFormat.Text,
    };

    private static bool FirstEntryIsArray(ReadOnlySpan<byte> zip) => zip.Length < 30
        || zip[30..Math.Min(zip.Length, 30 + BinaryPrimitives.ReadUInt16LittleEndian(zip[26..]))].EndsWith(".npy"u8);

    private static string? Foreign(ReadOnlySpan<byte> head) =>
        head.Length >= Nifti1HeaderBytes && head[344..].StartsWith("n+1\0"u8)
            ? "It is a NIfTI image, not data by region. Extract the regions' time series with an atlas first."
        : head.StartsWith(Hdf5) ? "It is plain HDF5, which is read only as MATLAB writes it. Save it with save -v7 or numpy.save."
        : head.StartsWith("version https://git-lfs"u8)
            ? "It is a Git LFS pointer, not the data. Fetch the data with git lfs pull."
        : head.StartsWith("/annex/objects/"u8) ? "It is a git-annex pointer, not the data. Fetch the data with datalad get."
        : head.StartsWith("# Created by Octave"u8) && head.IndexOf("# name:"u8) >= 0
            ? "It is Octave's own text format. Save it with save -v7."
        : head.StartsWith("MATLAB "u8) && head.IndexOf("MAT-file"u8) is > 0 and < 16
            ? ContentException.Damaged("its MATLAB header is wrong").Message
        : null;
}
