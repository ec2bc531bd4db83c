using static SymTensorFast.IO.Tests.NumPyFiles;

namespace SymTensorFast.IO.Tests;

public sealed class BinaryFormatTests : FileTest
{
    private static readonly double[][] Two = [Edges(2, 3, 4), Edges(5, 6, 7)];

    private static IEnumerable<double> OneAfterAnother => Two.SelectMany(matrix => matrix);

    private static IEnumerable<double> Interleaved => Two[0].Zip(Two[1]).SelectMany(pair => new[] { pair.First, pair.Second });

    [Theory]
    [InlineData("<f8", 1)]
    [InlineData(">f8", 2)]
    [InlineData("<f4", 3)]
    [InlineData(">f2", 1)]
    [InlineData("<i8", 1)]
    [InlineData(">i2", 1)]
    [InlineData("|u1", 1)]
    public void A_NumPy_stack_is_the_same_in_every_type_order_and_version(string type, byte version)
    {
        Assert.Equal(Two, Read(Write("c.npy", Npy(OneAfterAnother, "2, 3, 3", type, false, version))).Matrices);
        Assert.Equal(Two, Read(Write("f.npy", Npy(Interleaved, "2, 3, 3", type, true, version))).Matrices);
        Assert.Equal(Two, Read(Write("last.npy", Npy(Interleaved, "3, 3, 2", type, false, version))).Matrices);
    }

    [Fact]
    public void Of_several_variables_the_one_stack_is_taken_and_else_the_user_is_asked()
    {
        byte[] stack = Npy(OneAfterAnother, "2, 3, 3"), square = Npy(Clean, "3, 3"), mask = Npy(Edges(0, 1, 0), "3, 3", "|b1");
        Assert.Equal(Two, Read(Write("one.npz", Zip(("mean.npy", square), ("fc.npy", stack)))).Matrices);
        Refused(() => Read(Write("two.npz", Zip(("mean.npy", square), ("mask.npy", mask)))), "'mean'", "'mask'", "3 x 3",
            "--variable");
        Assert.Equal([Edges(0, 1, 0)], Read(At("two.npz"), new() { Variable = "mask" }).Matrices);
        Refused(() => Read(Write("pickle.npy", Npy([], "2,", "|O"))), "pickled");
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void A_MATLAB_stack_is_the_same_as_an_array_a_cell_or_a_struct(bool bigEndian, bool compressed)
    {
        var mat = new MatWriter(bigEndian, compressed);
        byte[][] each = [.. Two.Select(matrix => mat.Numbers("", matrix, 3, 3))];
        byte[][] forms =
        [
            mat.Numbers("last", OneAfterAnother, 3, 3, 2), mat.Numbers("first", Interleaved, 2, 3, 3), mat.Cell("cell", each),
            mat.Struct("many", ["fc"], each),
            mat.Struct("one", ["note", "fc"], mat.Text("", "hello"), mat.Numbers("", OneAfterAnother, 3, 3, 2)),
        ];
        Assert.All(
            forms, form => Assert.Equal(Two, Read(Write("a.mat", mat.File(mat.Numbers("age", [1, 2], 2, 1), form))).Matrices));
        Assert.Equal([[0, 1, 1, 0]], Read(Write("b.mat", mat.File(mat.Logical("a", [0, 1, 1, 0], 2, 2)))).Matrices);
        Assert.Equal([[0, 0, 7, 0, 0, 0, 7, 0, 0]],
            Read(Write("c.mat", mat.File(mat.Sparse("s", 3, [2, 0], [0, 1, 1, 2], [7, 7])))).Matrices);
    }

    [Fact]
    public void Version_7_3_has_its_axes_reversed() =>
        Assert.Equal(Two, Read(Write("a.mat", MatWriter.Version73("fc", [.. OneAfterAnother], 3, 3, 2))).Matrices);

    [Fact]
    public void The_Z_of_CONN_gets_its_names_and_loses_its_extra_targets_and_its_diagonal()
    {
        var mat = new MatWriter();
        double[] z = [.. Two.SelectMany(matrix => matrix.Select(value => value == 1 ? NaN : value).Concat([9, 9, 9]))];
        byte[] names = mat.Cell("names", mat.Text("", "A"), mat.Text("", "B"), mat.Text("", "C"));
        (double[][] matrices, ReadReport report) =
            Read(Write("r.mat", mat.File(mat.Numbers("Z", z, 3, 4, 2), mat.Numbers("SE", z, 3, 4, 2), names)));
        Assert.Equal([0, 5, 6, 5, 0, 7, 6, 7, 0], matrices[1]);
        Assert.Equal(["A", "B", "C"], report.RegionNames);
    }

    [Fact]
    public void Rows_of_whole_matrices_are_told_and_rows_of_triangles_are_asked_about()
    {
        Assert.Equal(Two, Read(Write("fsl.txt", Csv([.. OneAfterAnother], 9, " "))).Matrices);
        string rows = Write("rows.npy", Npy([1.5, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12], "2, 6"));
        Refused(() => Read(rows), "4 regions", "--triangle");
        Assert.Equal([0, 1.5, 2, 3], Read(rows, new() { Triangle = TriangleOrder.Upper }).Matrices[0][..4]);
        Assert.Equal([0, 1.5, 2, 4], Read(rows, new() { Triangle = TriangleOrder.Lower }).Matrices[0][..4]);
        Assert.Equal([1.5, 2, 4], Read(rows, new() { Triangle = TriangleOrder.LowerWithDiagonal }).Matrices[0][..3]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CIFTI_gives_its_parcels_its_scale_and_its_time_axis(bool bigEndian)
    {
        (double[][] matrices, ReadReport report) =
            Read(Write("a.pconn.nii", OtherFiles.Cifti(Clean, slope: 2, bigEndian: bigEndian)));
        Assert.Equal(Clean.Select(value => 2 * value), matrices[0]);
        Assert.Equal(["A", "B", "C"], report.RegionNames);

        string series =
            Write("a.ptseries.nii", OtherFiles.Cifti([1, 2, 3, 1, 3, 2, 3, 2, 1], series: true, bigEndian: bigEndian));
        Close(Edges(0.5, -1, -0.5), Read(series, series: true).Matrices[0]);
    }

    [Fact]
    public void AFNI_and_Excel_matrices_are_read()
    {
        string netcc = Write("a.netcc", OtherFiles.Netcc(Csv(Clean, 3, "\t")));
        Assert.Equal([Clean], Read(netcc, new() { Variable = "CC" }).Matrices);
        Assert.Equal([Clean], Read(Write("a.xlsx", OtherFiles.Xlsx("A,B,C\n" + Csv(Clean, 3)))).Matrices);
    }

    [Fact]
    public void Other_orders_and_shapes_are_read_where_they_can_be_fitted()
    {
        double[] cube = [1, 2, 2, 3, 2, 3, 3, 4], counted = [.. Enumerable.Range(0, 24).Select(value => (double)value)];
        Assert.Equal([cube, cube, cube], Read(Write("cubes.npy", Npy([.. cube, .. cube, .. cube], "3, 2, 2, 2"))).Matrices);
        Refused(() => Read(Write("uneven.npy", Npy(counted, "3, 2, 2, 2"))), "subject 1", "not symmetric");
        Refused(() => Read(Write("oblong.npy", Npy(counted, "2, 3, 4"))), "2 x 3 x 4");
        Assert.Equal(counted.Chunk(8), Read(At("uneven.npy"), new() { AnyShape = true }).Matrices);
        Assert.Equal(counted.Chunk(12), Read(At("oblong.npy"), new() { AnyShape = true }).Matrices);
        Assert.Equal(counted.Chunk(4), Read(Write("square.npy", Npy(counted, "6, 2, 2")), new() { AnyShape = true }).Matrices);
    }
}
