namespace SymTensorFast.Cli.Display;

/// <summary>Draws the magnitudes of a square matrix in shaded characters, which need no colour and survive a pipe.</summary>
internal static class MatrixPicture
{
    public const int Width = 32;

    /// <summary>A character is about twice as tall as it is wide.</summary>
    private const int Height = Width / 2;

    private const string Shades = " ░▒▓█";

    /// <summary>The lines of a framed picture, in which a magnitude of 1 or more is solid.</summary>
    public static IEnumerable<string> Draw(string title, int size, Func<int, int, double> entry)
    {
        yield return $"┌{$"─ {title} ".PadRight(Width, '─')}┐";
        for (int line = 0; line < Height; line++)
        {
            IEnumerable<int> rows = Share(size, line, Height);
            IEnumerable<char> cells = Enumerable.Range(0, Width).Select(cell =>
                Shade(rows.Average(row => Share(size, cell, Width).Average(column => Math.Abs(entry(row, column))))));
            yield return $"│{string.Concat(cells)}│";
        }

        yield return $"└{new string('─', Width)}┘";
    }

    private static char Shade(double magnitude) => Shades[(int)Math.Round(Math.Min(magnitude, 1) * (Shades.Length - 1))];

    private static IEnumerable<int> Share(int size, int part, int parts) =>
        Enumerable.Range(size * part / parts, Math.Max(1, (size * (part + 1) / parts) - (size * part / parts)));
}
