using System.Globalization;
using System.Text;
using static SymTensorFast.IO.Tests.NumPyFiles;

namespace SymTensorFast.IO.Tests;

/// <summary>
/// Damaged files give an <see cref="InputException"/> or are read. SYMTENSOR_TEST_FUZZ sets the cases a seed file.
/// </summary>
[Collection(nameof(FuzzTests))]
[CollectionDefinition(nameof(FuzzTests), DisableParallelization = true)]
public sealed class FuzzTests : FileTest
{
    private const long MostBytes = 200 << 20;
    private const int NpyHeaderBytes = 128;

    private static readonly int Cases =
        int.Parse(Environment.GetEnvironmentVariable("SYMTENSOR_TEST_FUZZ") ?? "300", CultureInfo.InvariantCulture);
    private static readonly ReadOptions OneThread = new() { MaxThreads = 1 };

    private static readonly string[] Words =
        ["-1", "0", "2147483647", "99999999999", "1e999", "NaN", ",", ";", "\t", "\"", "\n", "#", "[", "]", "{}",
            "null", "\0", "é"];

    private static readonly Dictionary<string, Func<byte[]>> Seeds = new()
    {
        ["matrix"] = () => Encoding.UTF8.GetBytes("# title\n,A,B,C\nA,1,0.5,-0.25\nB,0.5,1,1e-3\nC,-0.25,1e-3,1\n"),
        ["series"] = () => Encoding.UTF8.GetBytes("#10\t#11\t#12\n" + Csv(RandomValues(18, 1), 3, "\t")),
        ["table"] = () => Encoding.UTF8.GetBytes("id;y;site\n1;0,5;\"a\"\n2;1,5;b\n3;NA;b\n4;7;a\n"),
        ["regions"] = () => Encoding.UTF8.GetBytes("name,x,y,z\nA,1,2,3\nB,4,5,6\nC,7,8,9\n"),
        ["netcc"] = () => Encoding.UTF8.GetBytes(OtherFiles.Netcc(Csv(Clean, 3, "\t"))),
        ["gzip"] = () => Gzip(Encoding.UTF8.GetBytes(Csv(Clean, 3))),
        ["npy"] = () => Npy([.. Clean, .. Clean], "2, 3, 3"),
        ["npz"] = () => Zip(("fc.npy", Npy([.. Clean, .. Clean], "2, 3, 3", "<f4"))),
        ["mat"] = () => Mat(new MatWriter()),
        ["compressed mat"] = () => Mat(new MatWriter(compressed: true)),
        ["mat 7.3"] = () => MatWriter.Version73("fc", [.. Clean, .. Clean], 3, 3, 2),
        ["cifti"] = () => OtherFiles.Cifti(Clean),
        ["xlsx table"] = () => OtherFiles.Xlsx("id,y,site\n1,0.5,a\n2,1.5,b\n4,7,a\n"),
        ["edge list"] = () => Encoding.UTF8.GetBytes("from,to,weight\n1,2,0.5\n1,3,-2\n2,3,1e-3\n3,4,7\n"),
        ["networkx"] = () => Written("matrix-networkx.txt"),
        ["matrix market"] = () => Written("matrix-market.mtx"),
        ["coo"] = () => Written("matrix-coo.npz"),
        ["dia"] = () => Written("matrix-dia.npz"),
        ["bsr"] = () => Written("matrix-bsr.npz"),
        ["mat 4"] = () => Written("matrix-v4.mat"),
        ["sparse mat 4"] = () => Written("matrix-v4-sparse.mat"),
        ["conn series"] = () => Written("series-conn.mat"),
        ["hdf5 groups"] = () => Written("stack-groups.h5"),
        ["hdf5 lzf"] = () => Written("stack-lzf.h5"),
        ["hdf5 attributes"] = () => Written("stack-big-endian.h5"),
        ["parquet matrix"] = () => Written("matrix-columns.parquet"),
        ["parquet table"] = () => Written("table-plain.parquet"),
        ["snappy parquet table"] = () => Written("table-snappy.parquet"),
        ["headless table"] = () => Encoding.UTF8.GetBytes("1,0.5,a\n2,1.5,b\n3,NA,b\n4,7,a\n"),
        ["store"] = () => File.ReadAllBytes(ReleasedFormatTests.Sample("store-1.sts")),
        ["model"] = () => File.ReadAllBytes(ReleasedFormatTests.Sample("model-1-symmetric.json")),
        ["tucker model"] = () => File.ReadAllBytes(ReleasedFormatTests.Sample("model-1-tucker.json")),
        ["ordinal model"] = () => File.ReadAllBytes(ReleasedFormatTests.Sample("model-2-ordinal.json")),
        ["root model"] = () => File.ReadAllBytes(ReleasedFormatTests.Sample("model-2-root.json")),
        ["joint model"] = () => File.ReadAllBytes(ReleasedFormatTests.Sample("model-1-multinomial.json")),
    };

    public static TheoryData<string> Kinds => [.. Seeds.Keys];

    [Theory(Timeout = 3_600_000)]
    [MemberData(nameof(Kinds))]
    public void Damage_is_never_a_crash_or_a_huge_allocation(string kind)
    {
        byte[] seed = Seeds[kind]();
        string data = WriteSubjects("1.csv", "2.csv", "3.csv", "4.csv");
        Open(kind, Write("file", seed), data);

        // PureHDF reserves what a damaged length claims, and fails before it touches that, so there the resident memory counts.
        bool reserves = kind == "mat 7.3" || kind.StartsWith("hdf5", StringComparison.Ordinal);
        long Memory() => reserves ? Environment.WorkingSet : GC.GetAllocatedBytesForCurrentThread();
        DropReservations();
        int refused = 0;
        for (int index = 0; index < Cases; index++)
        {
            Token.ThrowIfCancellationRequested();
            string path = Write("file", Damage(kind, seed, new Random(index)));
            long before = Memory();
            long allocated = GC.GetAllocatedBytesForCurrentThread();
            Exception? fault = Record.Exception(() => Open(kind, path, data));
            Assert.True(fault is null or InputException, $"Case {index}: {fault}");
            Assert.True(Memory() - before < MostBytes, $"Case {index} allocated too much.");
            refused += fault is null ? 0 : 1;
            if (GC.GetAllocatedBytesForCurrentThread() - allocated > MostBytes / 4)
            {
                DropReservations();
            }
        }

        Assert.InRange(refused, Cases / 20, Cases);
    }

    /// <summary>One that an earlier case or test left is cleared when it is used again, and then counts as resident.</summary>
    private static void DropReservations() =>
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    private static byte[] Written(string name) => File.ReadAllBytes(WriterSampleTests.Sample(name));

    private static byte[] Mat(MatWriter mat) => mat.File(
        mat.Cell("fc", mat.Numbers("", Clean, 3, 3), mat.Sparse("", 3, [2, 0], [0, 1, 1, 2], [7, 7])),
        mat.Struct("info", ["note", "age"], mat.Text("", "hello"), mat.Logical("", [1, 0], 1, 2)));

    /// <summary>A zip's checksums would catch nearly all damage, so one part is damaged and packed anew.</summary>
    private static byte[] Damage(string kind, byte[] seed, Random random)
    {
        if (kind is not ("coo" or "dia" or "bsr"))
        {
            return Damage(seed, random);
        }

        (string Name, byte[] Content)[] parts = Unzip(seed);
        int part = random.Next(parts.Length);
        byte[] content = parts[part].Content;
        int intact = random.Next(2) * NpyHeaderBytes;
        parts[part].Content = [.. content[..intact], .. Damage(content[intact..], random)];
        return Zip(parts);
    }

    private static byte[] Damage(byte[] seed, Random random)
    {
        List<byte> bytes = [.. seed];
        for (int edits = 1 + random.Next(3); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count), room = bytes.Count - at;
            (int Removed, byte[] Added) edit = random.Next(7) switch
            {
                0 => (1, [(byte)(bytes[at] ^ (1 << random.Next(8)))]),
                1 => (1, [(byte)random.Next(256)]),
                2 => (4, BitConverter.GetBytes(
                    random.GetItems<int>([0, -1, 1, int.MaxValue, int.MinValue, 1 << 16, 1 << 28], 1)[0])),
                3 => (random.Next(4), Encoding.UTF8.GetBytes(Words[random.Next(Words.Length)])),
                4 => (random.Next(16), []),
                5 => (0, [.. bytes.GetRange(at, Math.Min(room, random.Next(32)))]),
                _ => (random.Next(4) == 0 ? room : 1, [(byte)('0' + random.Next(10))]),
            };
            bytes.RemoveRange(at, Math.Min(room, edit.Removed));
            bytes.InsertRange(at, edit.Added);
        }

        return [.. bytes];
    }

    private static void Open(string kind, string path, string data)
    {
        if (kind.EndsWith("model", StringComparison.Ordinal))
        {
            SavedModel.Load(path).Write(Stream.Null);
        }
        else if (kind.EndsWith("table", StringComparison.Ordinal))
        {
            using var source = MatrixSource.OpenMatrices(data, OneThread);
            CohortOptions columns = kind == "headless table"
                ? new() { Id = "1", Response = "2", Covariates = ["3"] }
                : new() { Response = "y", Covariates = ["site"] };
            Cohort.Load(source, path, columns, cancellation: Token).Dispose();
        }
        else
        {
            ReadOptions options =
                OneThread with { RegionFile = kind == "regions" ? path : null, Variable = kind == "netcc" ? "CC" : null };
            Read(kind == "regions" ? data : path, options, series: kind.EndsWith("series", StringComparison.Ordinal));
        }
    }
}
