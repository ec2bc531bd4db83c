using System.IO.Compression;

namespace SymTensorFast.IO;

/// <summary>Reads NumPy's .npz: a zip of .npy files, each unpacked only if it is used.</summary>
internal static class NpzReader
{
    public static void Read(DataFile file)
    {
        ZipArchive zip = file.Own(new ZipArchive(file.Bytes.OpenStream(), ZipArchiveMode.Read));
        var arrays = new List<Variable>();
        foreach (ZipArchiveEntry entry in zip.Entries.Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal)))
        {
            file.ClaimUnpacked(entry.Length);
            NpyHeader header;
            using (Stream stream = entry.Open())
            {
                header = NpyHeader.Read(stream);
            }

            arrays.Add(
                NpyReader.Read(
                    header, entry.Length, new Lazy<ByteSource>(() => Unpack(file, entry))) with
                { Name = entry.FullName[..^4] });
        }

        if (AsSparse(arrays) is { } sparse)
        {
            arrays = [sparse];
        }

        arrays.ForEach(file.Add);
    }

    private static ByteSource Unpack(DataFile file, ZipArchiveEntry entry)
    {
        lock (entry.Archive)
        {
            using Stream stream = entry.Open();
            ByteSource bytes = file.Own(Spool.Copy(stream, most: entry.Length));
            return bytes.Length == entry.Length && bytes.Crc32(0) == entry.Crc32
                ? bytes
                : throw ContentException.Damaged($"the checksum of {Wording.Quote(entry.FullName)} is wrong");
        }
    }

    /// <summary>What scipy.sparse.save_npz writes.</summary>
    private static SparseArray? AsSparse(List<Variable> arrays)
    {
        NumericArray? Part(string name) => arrays.Find(array => array.Name == name) as NumericArray;
        return arrays.Find(array => array.Name == "format") is TextVariable { Values: [("csr" or "csc") and string format] }
            && Part("shape") is { Count: 2 } shape
            && shape.ToArray() is [>= 0 and <= int.MaxValue and var rows, >= 0 and <= int.MaxValue and var columns]
            && (Part("indptr"), Part("indices"), Part("data")) is ({ } starts, { } indices, { } values)
                ? new SparseArray([(int)rows, (int)columns], starts, indices, values, ByColumn: format == "csc")
                : null;
    }
}
