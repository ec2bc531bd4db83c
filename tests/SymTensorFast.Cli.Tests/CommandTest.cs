using System.Globalization;
using System.Text.Json;
using SymTensorFast.Cli.Display;

namespace SymTensorFast.Cli.Tests;

/// <summary>A test that runs the command in this process, in a folder of its own.</summary>
public abstract class CommandTest : IDisposable
{
    protected const int Subjects = 120;
    protected const int Regions = 6;

    /// <summary>The options that name the files of <see cref="WriteStudy"/>.</summary>
    protected const string Study = "--matrices ~/scans --table ~/table.csv --id id";

    protected string Folder { get; } = Directory.CreateTempSubdirectory("symtensor-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    protected static string Join(IEnumerable<double> values) =>
        string.Join(',', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));

    protected string At(string name) => Path.Combine(Folder, name);

    /// <summary>Words are split at spaces, and ~/ stands for the test's folder.</summary>
    protected (int Code, string Output, string Error) Run(string line, CancellationToken? cancellation = null)
    {
        using StringWriter output = new(), error = new();
        string[] words = [.. line.Split(' ')
            .Select(word => word.StartsWith("~/", StringComparison.Ordinal) ? At(word[2..]) : word)];
        int code = Application.Run(words, new Terminal(output, error), cancellation ?? TestContext.Current.CancellationToken);
        return (code, output.ToString(), error.ToString());
    }

    protected string Succeed(string line)
    {
        (int code, string output, string error) = Run(line);
        Assert.True(code == 0, error);
        return output;
    }

    protected void Refuse(string line, params string[] parts)
    {
        (int code, _, string error) = Run(line);
        Assert.True(code == 2, $"Exit code {code}: {error}");
        string message = Assert.Single(error.Split('\n'), text => text.StartsWith("error: ", StringComparison.Ordinal));
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
        Assert.DoesNotContain("   at ", error, StringComparison.Ordinal);
    }

    protected JsonElement Json(string name) => JsonElement.Parse(File.ReadAllText(At(name)));

    /// <summary>The rows below the header, which must be as given.</summary>
    protected string[][] Csv(string name, string header)
    {
        string[] lines = File.ReadAllLines(At(name));
        Assert.Equal(header, lines[0]);
        return [.. lines.Skip(1).Select(line => line.Split(','))];
    }

    protected Dictionary<string, string> Snapshot(string folder) =>
        Directory.GetFiles(At(folder), "*", SearchOption.AllDirectories).ToDictionary(path => path, File.ReadAllText);

    /// <summary>Every response follows 2 x (the three edges among the first three regions) + age / 10.</summary>
    protected void WriteStudy(string[]? names = null)
    {
        var random = new Random(1);
        List<string> rows = ["id,y,y2,group,kind,count,age,site,constant"];
        Directory.CreateDirectory(At("scans"));
        for (int subject = 1; subject <= Subjects; subject++)
        {
            double[][] matrix = [.. Enumerable.Range(0, Regions).Select(_ => new double[Regions])];
            for (int row = 0; row < Regions; row++)
            {
                for (int column = 0; column <= row; column++)
                {
                    matrix[row][column] = matrix[column][row] = row == column ? 1 : random.NextDouble() - 0.5;
                }
            }

            IEnumerable<string> header = [string.Join(',', names ?? ["A", "B", "C", "D", "E", "F"])];
            File.WriteAllLines(At($"scans/sub-{subject:000}.csv"), header.Concat(matrix.Select(Join)));
            double age = 20 + random.Next(40), edges = 2 * (matrix[0][1] + matrix[0][2] + matrix[1][2]);
            double noisy = edges + ((random.NextDouble() - 0.5) / 5), noisier = edges + (2 * (random.NextDouble() - 0.5));
            string kind = noisier < -0.5 ? "low" : noisier > 0.5 ? "high" : "middle";
            rows.Add(FormattableString.Invariant(
                $"{subject},{noisy + (age / 10)},{-noisier},{(noisier > 0 ? "Patient" : "Control")},{kind},")
                + FormattableString.Invariant($"{Math.Round(5 * Math.Exp(noisy / 2))},{age},s{subject % 6},1"));
        }

        File.WriteAllLines(At("table.csv"), rows);
    }
}
