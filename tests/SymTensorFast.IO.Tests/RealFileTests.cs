using System.Globalization;

namespace SymTensorFast.IO.Tests;

public sealed class RealFileTests : FileTest
{
    [Fact]
    public void Files_from_other_tools_give_their_expected_values_or_say_what_they_hold()
    {
        string folder = Checkout.RealData("formats");
        Assert.All(File.ReadLines(Path.Combine(folder, "expected.tsv")).Skip(1).Select(line => line.Split('\t')), row =>
        {
            (string path, bool series, bool isAsymmetric) =
                (Path.Combine(folder, row[0]), row[2] == "timeseries", row[0].Contains("/array") || row[0].Contains("/partial"));
            var options =
                new ReadOptions
                {
                    Variable = row[1] == "-" ? null : row[1],
                    Layout = row[1] == "ts_sim" ? SeriesLayout.TimeByRegion : null,
                };
            double Expected(int column) => double.Parse(row[column], CultureInfo.InvariantCulture);
            if (row[4] == "n/a" || isAsymmetric)
            {
                Refused(() => Read(path, options), isAsymmetric ? "not symmetric" : row[3].Replace("x", " x "));
                return;
            }

            double[][] matrices = Read(path, options, series).Matrices;
            int regions = (int)Expected(5);
            Assert.Equal((Expected(4), regions * regions), (matrices.Length, matrices[0].Length));
            Assert.Equal(Expected(series ? 9 : 6), matrices[0][1], 1e-7);
            if (!series)
            {
                Assert.Equal(
                    Expected(
                        7), matrices[0].Where((value, e) => e % regions > e / regions && double.IsFinite(value)).Sum(), 1e-4);
            }
        });
    }

    [Theory]
    [InlineData("atlas_aal116/aal116NodeNames.txt", 116)]
    [InlineData("brainnet/Node_AAL116.node", 116)]
    [InlineData("brainnet/Node_AAL90.node", 90)]
    public void Region_lists_from_other_tools_are_read(string file, int regions)
    {
        RegionSet read = RegionList.Read(Checkout.RealData($"formats/{file}")).Describe(new RegionSet(regions));
        Assert.StartsWith("Pre", read.Names![0], StringComparison.Ordinal);
        Assert.Equal(file.EndsWith(".node", StringComparison.Ordinal), read.Coordinates is [[< -30, _, > 40], ..]);
    }
}
