using System.Globalization;
using System.Text;
using CsCheck;

namespace SymTensorFast.IO.Tests;

public sealed class TextFormTests : FileTest
{
    private static readonly string Plain = Csv(Clean, 3);

    public static TheoryData<string, string> Spellings => new()
    {
        { Plain, "1 2 3" },
        { Csv(Clean, 3, "\t"), "1 2 3" },
        { Csv(Clean, 3, "   ").Replace("\n", " \r\n  "), "1 2 3" },
        { Csv(Clean, 3, ";").Replace('.', ','), "1 2 3" },
        { Plain.Replace('\n', '\r'), "1 2 3" },
        { Plain.Replace("\n", ",\n") + ",,,\n,,,\n", "1 2 3" },
        { Plain.Replace("0.5", "5.0E-01").Replace('-', '−').Replace("E−", "E-").TrimEnd(), "1 2 3" },
        { "# made by a script\n\n" + Plain.Replace("\n", "\n\n"), "1 2 3" },
        { "Connectivity of one subject\n" + Plain, "1 2 3" },
        { "sep=;\n" + Csv(Clean, 3, ";"), "1 2 3" },
        { "A,B,C\n" + Plain, "A B C" },
        { "A,B,C\nr,r,r\n" + Plain, "A B C" },
        { "#10\t#11\t#12\n" + Csv(Clean, 3, "\t"), "10 11 12" },
        { "A,1,0.5,-0.25\nB,0.5,1,0.125\nC,-0.25,0.125,1\n", "A B C" },
        { "\"\",\"A\",\"B\",\"C\"\n\"A\",1,0.5,-0.25\n\"B\",0.5,1,0.125\n\"C\",-0.25,0.125,1\n", "A B C" },
        { "A B C\nA 1 0.5 -0.25\nB 0.5 1 0.125\nC -0.25 0.125 1\n", "A B C" },
        { ",A,B,C\nC,-0.25,0.125,1\nA,1,0.5,-0.25\nB,0.5,1,0.125\n", "A B C" },
        { ",0,1,2\n0,1,0.5,-0.25\n1,0.5,1,0.125\n2,-0.25,0.125,1\n", "0 1 2" },
        { "1,0.5,-0.25\n0,1,0.125\n0,0,1\n", "1 2 3" },
        { "1,,\n0.5,1,\n-0.25,0.125,1\n", "1 2 3" },
        { "1\n0.5 1\n-0.25 0.125 1\n", "1 2 3" },
    };

    [Theory]
    [MemberData(nameof(Spellings))]
    public void A_matrix_is_the_same_however_it_is_spelt(string text, string names)
    {
        (double[][] matrices, ReadReport report) = Read(Write("one.edge", text));
        Assert.Equal(Clean, Assert.Single(matrices));
        Assert.Equal(names.Split(' '), report.RegionNames);
    }

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", false)]
    [InlineData("iso-8859-1", false)]
    [InlineData("utf-8", true)]
    public void Names_survive_every_encoding(string name, bool gzip)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes("Précuneus,Gyrus ß,C\r\n" + Plain)];
        (double[][] matrices, ReadReport report) = Read(Write("one.csv", gzip ? NumPyFiles.Gzip(bytes) : bytes));
        Assert.Equal(Clean, matrices[0]);
        Assert.Equal(["Précuneus", "Gyrus ß", "C"], report.RegionNames);
    }

    [Fact]
    public void Every_number_reads_back_as_the_framework_reads_it()
    {
        string[] formats = ["R", "E18", "G7", "F4"];
        Gen.Select(Gen.Double[-1, 1], Gen.Int[-30, 30], Gen.Int[0, 3].Select(index => formats[index])).Sample(
            (mantissa, exponent, format) =>
            {
                string text = (mantissa * Math.Pow(10, exponent)).ToString(format, CultureInfo.InvariantCulture);
                Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture),
                    Read(Write("n.txt", $"1 {text}\n{text} 1\n")).Matrices[0][1]);
            },
            seed: "0N0XIzNsQ0O2",
            iter: 500,
            threads: 1);
    }

    [Theory]
    [InlineData("1,0.5,0\n0.5,one,0\n0,0,1\n", "line 2")]
    [InlineData("1,0.5,0\n0.5,1\n0,0,1\n", "line 2")]
    [InlineData("1,0.5,0\n0.9,1,0\n0,0,1\n", "--symmetrize")]
    [InlineData("1,9,3,4,5\n6,7,8,9,1\n2,3,4,5,7\n", "--timeseries")]
    [InlineData("version https://git-lfs.github.com/spec/v1\n", "git lfs pull")]
    public void What_is_no_matrix_is_refused_with_its_place_or_remedy(string text, string part)
    {
        InputException refusal = Refused(() => Read(Write("bad.csv", text)), "bad.csv");
        Assert.Contains(part, refusal.Message, StringComparison.OrdinalIgnoreCase);
    }

    [Theory]
    [InlineData("Left A\nLeft B\nC\n", false)]
    [InlineData("index\tname\n1\tLeft A\n2\tLeft B\n3\tC\n", false)]
    [InlineData("name;x;y;z\nLeft A;-1,5;2;3\nLeft B;4;5;6\nC;7;8;9\n", true)]
    [InlineData("-1.5\t2\t3\t1\t1\tLeft A\n4\t5\t6\t1\t1\tLeft B\n7\t8\t9\t1\t1\tC\n", true)]
    public void A_region_list_gives_names_and_any_coordinates(string list, bool hasCoordinates)
    {
        ReadReport report = Read(Write("one.csv", Plain), new() { RegionFile = Write("regions.txt", list) }).Report;
        Assert.Equal(["Left A", "Left B", "C"], report.RegionNames);
        Assert.Equal(hasCoordinates ? [-1.5, 2, 3] : null, report.Regions.Coordinates?[0]);
        Refused(() => Read(At("one.csv"), new() { RegionFile = Write("two.txt", "A\nB\n") }), "two.txt", "2 regions");
    }
}
