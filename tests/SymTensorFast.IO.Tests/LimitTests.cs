using static SymTensorFast.IO.Tests.NumPyFiles;

namespace SymTensorFast.IO.Tests;

public sealed class LimitTests : FileTest
{
    [Fact]
    public void A_size_that_the_file_cannot_hold_is_refused_before_anything_is_allocated()
    {
        RefusedCheaply(Npy([1], "2000000000, 2000000000, 2000000000"), "too few");
        RefusedCheaply(Npy([1], "1, 1, 1, 1, 1, 1, 1, 1, 1"), "limit is 8");
        RefusedCheaply(new MatWriter().File(new MatWriter().Sparse("s", 20_000, [], new int[20_001], [])), "limit is 10000");
    }

    [Fact]
    public void A_few_bytes_cannot_claim_a_great_matrix()
    {
        IEnumerable<string> edges = Enumerable.Range(0, 6000).Select(edge => $"a{edge} b{edge} 1\n");
        RefusedCheaply([.. string.Concat(edges).Select(letter => (byte)letter)], "limit is 10000");
        RefusedCheaply("%%MatrixMarket matrix coordinate real general\n90000 90000 1\n1 2 3\n"u8.ToArray(), "limit is 10000");
        int[] header = [0, 9000, 9000, 0, 2];
        RefusedCheaply([.. header.SelectMany(BitConverter.GetBytes), (byte)'x', 0, 1, 2, 3], "cut short");
        foreach (string form in (string[])["coo", "dia", "bsr"])
        {
            (string Name, byte[] Content)[] parts = Unzip(File.ReadAllBytes(WriterSampleTests.Sample($"matrix-{form}.npz")));
            byte[] shape = Npy([20_000, 20_000], "2,", "<i8");
            RefusedCheaply(Zip([.. parts.Where(part => part.Name != "shape.npy"), ("shape.npy", shape)]), "limit is 10000");
        }
    }

    [Fact]
    public void Deep_groups_of_an_HDF5_file_are_refused()
    {
        PureHDF.H5Group nested = Enumerable.Range(0, 20)
            .Aggregate(new PureHDF.H5Group { ["fc"] = Clean }, (inner, _) => new PureHDF.H5Group { ["g"] = inner });
        using var bytes = new MemoryStream();
        new PureHDF.H5File { ["g"] = nested }.Write(bytes);
        RefusedCheaply(bytes.ToArray(), "limit of 16");
    }

    [Fact]
    public void Deep_nesting_is_refused()
    {
        var mat = new MatWriter();
        byte[] nested = Enumerable.Range(0, 200).Aggregate(mat.Numbers("", Clean, 3, 3), (inner, _) => mat.Cell("c", inner));
        RefusedCheaply(mat.File(nested), "16");
    }

    [Fact]
    public void A_file_that_unpacks_to_a_great_size_is_refused() =>
        RefusedCheaply(Zip(("a.npy", new byte[140 << 20])), "unpacks");

    [Fact]
    public void A_write_that_fails_or_is_interrupted_leaves_the_earlier_file()
    {
        Write("out/kept.sts", "earlier");
        Assert.Throws<IOException>(() => AtomicFile.Write(At("out/kept.sts"), stream =>
        {
            stream.WriteByte(1);
            throw new IOException("No space left on device");
        }));
        using var source = MatrixSource.OpenMatrices(WriteSubjects("1.csv", "2.csv"));
        Assert.Throws<OperationCanceledException>(
            () => source.WriteStore(At("out/kept.sts"), null, new CancellationToken(canceled: true)));
        Assert.Equal("earlier", File.ReadAllText(Assert.Single(Directory.GetFiles(At("out")))));
    }

    /// <summary>The file is sparse, so it takes no room on the disk.</summary>
    [Fact]
    public void A_store_beyond_two_billion_entries_is_addressed_rightly()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Files are not sparse here by default.");
        const int Subjects = 4300, Regions = 1000;
        using var notes = new MemoryStream();
        new StoreNotes(new RegionSet(Regions), Preprocessing.None, []).Write(notes);
        byte[] trailer = [.. new byte[Subjects], .. notes.ToArray()];
        var header = new StoreHeader(Precision.Single, Regions, Subjects, notes.Length, 0, 0);
        using (FileStream file = File.Create(At("large.sts")))
        {
            file.Write((header with { Checksum = header.ChecksumOf(trailer) }).ToBytes());
            file.Position = 4096 + ((Subjects - 1) * 500_512L * sizeof(float));
            file.Write(BitConverter.GetBytes(7f));
            file.Position = header.TrailerOffset;
            file.Write(trailer);
        }

        using var source = MatrixSource.OpenMatrices(At("large.sts"));
        using SubjectMatrices read = source.Read([Subjects - 2, Subjects - 1], cancellation: Token);
        Assert.Equal([0.0, 7], Dense(read.Stack).Select(matrix => matrix[0]));
    }

    private void RefusedCheaply(byte[] content, string part)
    {
        string path = Write("hostile", content);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Refused(() => Read(path, new() { MaxThreads = 1 }), "hostile", part);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10 << 20);
    }
}
