using System.Globalization;
using System.Text;

namespace SymTensorFast.IO.Tests;

/// <summary>A test with a folder of its own.</summary>
public abstract class FileTest : IDisposable
{
    protected const double NaN = double.NaN;

    /// <summary>The matrix that most tests spell in their own way.</summary>
    protected static readonly double[] Clean = [1, 0.5, -0.25, 0.5, 1, 0.125, -0.25, 0.125, 1];

    protected string Folder { get; } = Directory.CreateTempSubdirectory("symtensor-").FullName;

    protected static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static string Csv(double[] values, int columns, string delimiter = ",") => string.Concat(
        values.Chunk(columns)
            .Select(row => string.Join(delimiter, row.Select(x => x.ToString(CultureInfo.InvariantCulture))) + "\n"));

    /// <summary>A symmetric 3 x 3 matrix with a unit diagonal.</summary>
    protected static double[] Edges(double first, double second = 0.25, double third = 0.125) =>
        [1, first, second, first, 1, third, second, third, 1];

    protected static double[] RandomValues(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
    }

    protected static double[][] Dense(TensorStack stack) =>
    [
        .. Enumerable.Range(0, stack.Subjects).Select(subject =>
        {
            double[] matrix = new double[stack.Layout.FullLength];
            stack.CopyMatrixTo(subject, matrix);
            return matrix;
        }),
    ];

    protected static (double[][] Matrices, ReadReport Report) Read(string path, ReadOptions? options = null, bool series = false)
    {
        using var source = series ? MatrixSource.OpenTimeSeries(path, options) : MatrixSource.OpenMatrices(path, options);
        using SubjectMatrices read = source.Read(cancellation: Token);
        return (Dense(read.Stack), read.Report);
    }

    protected static InputException Refused(Action action, params string[] parts)
    {
        var refusal = Assert.Throws<InputException>(action);
        Assert.All(parts, part => Assert.Contains(part, refusal.Message, StringComparison.Ordinal));
        return refusal;
    }

    protected static void Warned(ReadReport report, params string[] parts) =>
        Assert.Single(report.Warnings, warning => parts.All(part => warning.Contains(part, StringComparison.Ordinal)));

    protected static void Close(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (one, other) => one.Equals(other) || Math.Abs(one - other) < 1e-12);

    protected string At(string name) => Path.Combine(Folder, name);

    protected string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    protected string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(At(name))!);
        File.WriteAllBytes(At(name), bytes);
        return At(name);
    }

    /// <summary>A folder of 3 x 3 matrices, the first edge of each being its position from 1.</summary>
    protected string WriteSubjects(params string[] names)
    {
        for (int i = 0; i < names.Length; i++)
        {
            Write($"data/{names[i]}", Csv(Edges(i + 1), 3));
        }

        return At("data");
    }

    protected Cohort Load(string data, string table, CohortOptions options)
    {
        using var source = MatrixSource.OpenMatrices(data);
        return Cohort.Load(source, Write("table.csv", table), options, cancellation: Token);
    }
}
