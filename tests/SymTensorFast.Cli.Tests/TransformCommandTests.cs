using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Tests;

/// <summary>--transform from files to predictions. The outcome follows one edge of each matrix's square root.</summary>
public sealed class TransformCommandTests : CommandTest
{
    private const int Count = 60;
    private const string Fit = "fit --table ~/table.csv --response y --rank 2 --penalty 0.001 --shrinkage 0 --out ~/out";

    private readonly Matrix<double>[] _correlations;
    private readonly double[] _outcome;

    public TransformCommandTests()
    {
        var random = new Random(1);
        Matrix<double>[] series = [.. Enumerable.Range(0, Count).Select(_ => DrawSeries(random))];
        _correlations = Array.ConvertAll(series, own => Correlation.PearsonMatrix(own.ToColumnArrays()));
        _outcome = Array.ConvertAll(_correlations, matrix => 10 * Root(matrix)[0, 1]);
        WriteAll("series", series);
        WriteAll("plain", _correlations);
        File.WriteAllLines(At("table.csv"), ["id,y", .. _outcome.Select((y, i) => Join([i + 1, y]))]);
    }

    [Theory]
    [InlineData("connectivity --timeseries ~/series", "root.npy")]
    [InlineData("connectivity --timeseries ~/series --fisher-z", "root.npy")]
    [InlineData("pack --matrices ~/plain --precision double", "root.sts")]
    public void Matrices_are_written_as_their_roots(string command, string file)
    {
        Succeed($"{command} --transform root --out ~/{file}");
        using var source = MatrixSource.OpenMatrices(At(file));
        using SubjectMatrices read = source.Read(cancellation: TestContext.Current.CancellationToken);
        double[] last = new double[Regions * Regions];
        read.Stack.CopyMatrixTo(Count - 1, last);
        Assert.Equal(Root(_correlations[^1]).ToRowMajorArray(), last, (one, other) => Math.Abs(one - other) < 1e-10);
    }

    [Theory]
    [InlineData("--matrices ~/plain --transform root", "--matrices ~/plain")]
    [InlineData("--matrices ~/plain --transform root", "--matrices ~/hollow")]
    [InlineData("--matrices ~/plain --transform root", "--matrices ~/root.sts")]
    [InlineData("--matrices ~/hollow --transform root", "--matrices ~/plain")]
    [InlineData("--matrices ~/z --transform root", "--matrices ~/z")]
    [InlineData("--matrices ~/z --transform root", "--matrices ~/plain")]
    [InlineData("--matrices ~/plain --fisher-z --transform root", "--matrices ~/plain")]
    [InlineData("--timeseries ~/series --transform root", "--timeseries ~/series")]
    [InlineData("--matrices ~/root.sts", "--matrices ~/plain")]
    [InlineData("--matrices ~/root.sts --transform root", "--matrices ~/root.sts")]
    [InlineData("--matrices ~/plain --transform auto --folds 3", "--matrices ~/plain")]
    public void A_model_applies_its_transform_once_to_any_form_of_the_matrices(string training, string fresh)
    {
        WriteAll("hollow", _correlations.Select(matrix => matrix.MapIndexed((j, k, edge) => j == k ? 0 : edge)));
        WriteAll("z", _correlations.Select(matrix => matrix.MapIndexed((j, k, edge) => j == k ? 0 : Math.Atanh(edge))));
        Succeed("pack --matrices ~/plain --transform root --out ~/root.sts");
        Succeed($"{Fit} {training}");

        Assert.Equal(_outcome, Predict(fresh), (one, other) => Math.Abs(one - other) < 0.02);
        Assert.Equal(2, Json("out/model.json").GetProperty("formatVersion").GetInt32());
        Assert.Equal("root", Json("out/model.json").GetProperty("transform").GetString());
    }

    [Fact]
    public void A_subject_who_lacks_regions_is_predicted_from_the_root_of_the_rest()
    {
        const int Kept = 2;
        WriteAll("gap", [_correlations[0].MapIndexed((j, k, edge) => j >= Kept || k >= Kept ? double.NaN : edge)]);
        Succeed($"{Fit} --matrices ~/plain --transform root");

        double expected = 10 * Root(_correlations[0].SubMatrix(0, Kept, 0, Kept))[0, 1];
        Assert.True(Math.Abs(expected - _outcome[0]) > 0.1);
        Assert.Equal(expected, Assert.Single(Predict("--matrices ~/gap")), 0.02);
    }

    [Theory]
    [InlineData(Fit + " --transform root")]
    [InlineData("pack --transform log --out ~/odd.sts")]
    [InlineData("predict --model ~/out --out ~/new.csv")]
    public void A_matrix_that_is_no_covariance_is_refused_by_its_subject(string command)
    {
        Succeed($"{Fit} --matrices ~/plain --transform root");
        Matrix<double> indefinite = Matrix<double>.Build.Dense(Regions, Regions, (j, k) => j == k ? 1 : -0.5);
        WriteAll("odd", [.. _correlations[..16], indefinite, .. _correlations[17..]]);

        Refuse($"{command} --matrices ~/odd", "subject", "17", "eigenvalue", "none");
    }

    private static Matrix<double> DrawSeries(Random random)
    {
        double[] shared = [.. Enumerable.Range(0, random.Next(12, 18)).Select(_ => random.NextDouble())];
        return Matrix<double>.Build.Dense(shared.Length, Regions, (time, _) => shared[time] + random.NextDouble());
    }

    private static Matrix<double> Root(Matrix<double> matrix)
    {
        var spectrum = matrix.Evd(Symmetricity.Symmetric);
        return spectrum.EigenVectors * spectrum.D.PointwiseSqrt() * spectrum.EigenVectors.Transpose();
    }

    private void WriteAll(string folder, IEnumerable<Matrix<double>> matrices)
    {
        Directory.CreateDirectory(At(folder));
        foreach ((int index, Matrix<double> matrix) in matrices.Index())
        {
            File.WriteAllLines(At($"{folder}/sub-{index + 1:00}.csv"), matrix.ToRowArrays().Select(Join));
        }
    }

    private double[] Predict(string source)
    {
        (int code, _, string warnings) = Run($"predict --model ~/out {source} --out ~/new.csv");
        Assert.True(code == 0 && !warnings.Contains("unlike", StringComparison.Ordinal), warnings);
        return [.. File.ReadLines(At("new.csv")).Skip(1).Select(line => Number(line.Split(',')[2]))];
    }
}
