using System.Text;

namespace SymTensorFast.IO.Tests;

public sealed class EdgeListTests : FileTest
{
    [Theory]
    [InlineData("1 2 5\n1 4 -2\n2 3 3\n3 4 7\n")]
    [InlineData("0\t1\t5\n3\t0\t-2\n1\t2\t3\n2\t1\t3\n2\t3\t7\n")]
    [InlineData("\uFEFFSource;Target;Weight\r\n1;2;5,0\r\n1;4;-2\r\n2;3;3\r\n3;4;7\r\n;;\r\n")]
    [InlineData("# from to weight\nA,B,5\nA,D,-2\nB,C,3\nC,D,7\n")]
    [InlineData("\"\",\"Var1\",\"Var2\",\"value\"\n\"1\",\"A\",\"B\",5\n2,B,C,3\n3,C,D,7\n4,A,D,-2\n")]
    [InlineData("A,B,5\na,D,-2\nb,C,3\nC,d,7\n")]
    [InlineData("roi,roi,0\nA,B,5\nA,D,-2\nB,C,3\nC,D,7\n")]
    [InlineData("Source,Target,Type,Id,Weight\n1,2,Mixed,0,5\n1,4,Mixed,1,-2\n2,3,Mixed,2,3\n3,4,Mixed,3,7\n")]
    public void An_edge_list_is_its_matrix(string text)
    {
        (double[][] matrices, ReadReport report) = Read(Write("edges", text));
        Assert.Equal(WriterSampleTests.Matrix, Assert.Single(matrices));
        Warned(report, "edge lists of 4 regions");
        byte[] wide = [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(text.TrimStart('\uFEFF'))];
        Assert.Equal(matrices, Read(Write("wide", wide)).Matrices);
    }

    [Fact]
    public void A_region_without_an_edge_in_one_subject_keeps_its_place()
    {
        Write("data/1.edgelist", "1 2 4\n");
        Write("data/2.edgelist", "2 3 6\n");
        Assert.Equal([[0, 4, 0, 4, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 6, 0, 6, 0]], Read(At("data")).Matrices);
    }

    [Theory]
    [InlineData("subject")]
    [InlineData("id")]
    public void One_list_may_hold_every_subject(string column)
    {
        (double[][] matrices, ReadReport report) = Read(Write("all", $"{column},from,to,r\nx,1,2,4\nx,1,3,1\ny,1,2,6\n"));
        Assert.Equal(["x", "y"], report.Ids);
        Assert.Equal([4.0, 6], matrices.Select(matrix => matrix[1]));
    }

    [Fact]
    public void A_list_without_weights_is_binary_and_says_so()
    {
        (double[][] matrices, ReadReport report) = Read(Write("edges", "1,2,\n2,3,\n1,1,\n"));
        Assert.Equal([1.0, 1, 0, 1, 0, 1, 0, 1, 0], matrices[0]);
        Warned(report, "no weights");
    }

    [Fact]
    public void MATLABs_default_header_is_of_a_matrix() =>
        Assert.Equal(Clean, Read(Write("matrix", "Var1,Var2,Var3\n" + Csv(Clean, 3))).Matrices[0]);

    [Fact]
    public void One_of_several_weights_is_asked_for()
    {
        string path = Write("edges", "from,to,length,fa\n1,2,30,0.5\n");
        Refused(() => Read(path), "'length'", "--variable");
        Assert.Equal([0, 0.5, 0.5, 0], Read(path, new() { Variable = "FA" }).Matrices[0]);
    }

    [Theory]
    [InlineData("from,to,weight\n1,2,5\n1,2,6\n", "second weight")]
    [InlineData("from,to,weight\n1,2,5\n2,1,9\n", "not symmetric")]
    [InlineData("from,to,weight\n1,2,5\n2,3,many\n", "line 3")]
    public void A_list_that_is_no_matrix_is_refused(string text, string part) => Refused(() => Read(Write("edges", text)), part);
}
