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

            Variable array = NpyReader.Read(header, entry.Length, new Lazy<ByteSource>(() => Unpack(file, entry)));
            arrays.Add(array with { Name = entry.FullName[..^".npy".Length] });
        }

        List<Variable> variables = AsSparse(arrays) is { } sparse ? [sparse] : SubjectPaths.ByEntities(arrays);
        variables.ForEach(file.Add);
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
        if (arrays.Find(array => array.Name == "format") is not TextVariable { Values: [string format] }
            || Part("shape") is not { Count: 2 } lengths
            || Part("data") is not { } values)
        {
            return null;
        }

        int[] shape = SparseArray.ShapeFrom(lengths);
        return format switch
        {
            "csr" or "csc" or "bsr" when Part("indptr") is { } starts && Part("indices") is { } indices =>
                new CompressedArray(shape, starts, indices, values, ByColumn: format == "csc"),
            "coo" when Part("row") is { } rows && Part("col") is { } columns =>
                new CoordinateArray(shape, rows, columns, values),
            "coo" when Part("coords") is StridedArray { Shape: [2, _] } both =>
                new CoordinateArray(shape, both.Slice(0, 0), both.Slice(0, 1), values),
            "dia" when Part("offsets") is { } offsets => new DiagonalArray(shape, offsets, values),
            _ => null,
        };
    }
}
