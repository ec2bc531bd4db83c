using System.Globalization;

namespace SymTensorFast.Cli.Display;

/// <summary>Where a command speaks: results to standard output, and everything else to standard error.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Error)
{
    /// <summary>More would scroll the results away. A fit's summary file has them all.</summary>
    private const int MostWarnings = 12;

    /// <summary>Whether standard error is a terminal that can redraw a line.</summary>
    public bool CanAnimate { get; init; }

    public static Terminal OfConsole() => new(Console.Out, Console.Error)
    {
        CanAnimate = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
    };

    /// <summary>Replaces what a terminal would obey rather than show: names and paths come from users' files.</summary>
    public static string Printable(string text) => string.Create(text.Length, text, static (safe, source) =>
    {
        for (int i = 0; i < safe.Length; i++)
        {
            safe[i] = char.IsControl(source[i]) || char.GetUnicodeCategory(source[i]) == UnicodeCategory.Format ? '?' : source[i];
        }
    });

    /// <summary>This terminal with only its warnings and errors.</summary>
    public Terminal Quiet() => this with { Output = TextWriter.Null, CanAnimate = false };

    public void Print(string line = "") => Output.WriteLine(Printable(line));

    /// <summary>Prints rows indented, with their columns aligned.</summary>
    public void PrintTable(params IReadOnlyList<string[]> rows)
    {
        int[] widths = [.. Enumerable.Range(0, rows[0].Length).Select(column => rows.Max(row => row[column].Length))];
        foreach (string[] row in rows)
        {
            Print("  " + string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
        }
    }

    public void Warn(IReadOnlyList<string> warnings)
    {
        foreach (string warning in warnings.Take(MostWarnings))
        {
            Error.WriteLine("warning: " + Printable(warning));
        }

        if (warnings.Count > MostWarnings)
        {
            Error.WriteLine($"warning: and {warnings.Count - MostWarnings} more.");
        }
    }

    public void Fail(string message) => Error.WriteLine("error: " + Printable(message));

    /// <summary>Runs the work under a bar, where one can be shown.</summary>
    public T WithProgress<T>(string label, Func<IProgress<double>?, T> work)
    {
        using ProgressBar? bar = CanAnimate ? new ProgressBar(label, Error) : null;
        return work(bar);
    }
}
