using System.Globalization;

namespace SymTensorFast.Reporting;

/// <summary>Numbers for people to read. The tables on disk have every digit.</summary>
internal static class Digits
{
    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>Three significant digits, with an exponent only where zeros would be hard to count.</summary>
    public static string Three(double value)
    {
        if (value == 0 || !double.IsFinite(value))
        {
            return double.IsNaN(value) ? "not defined" : $"{value + 0.0}";
        }

        double rounded = Rounded(value);
        int exponent = (int)Math.Floor(Math.Log10(Math.Abs(rounded)));
        return exponent is < -4 or > 5 ? $"{rounded:0.00e0}" : rounded.ToString($"F{Math.Max(0, 2 - exponent)}", Invariant);
    }

    /// <summary>For a value that a user may have typed, such as 0.03.</summary>
    public static string Setting(double value) => $"{Rounded(value)}";

    public static string Signed(double value) => $"{(value > 0 ? "+" : "")}{Three(value)}";

    /// <summary>For a figure on a scale of 1, such as a correlation.</summary>
    public static string Hundredths(double value) => $"{Math.Round(value, 2) + 0.0:0.00}";

    public static string Percent(double share) => $"{Math.Round(100 * share) + 0.0:0}%";

    /// <summary>A metric: its further digits near 0 would be noise, unless it is in the response's own unit.</summary>
    public static string Score(double value, Metric metric) =>
        metric is Metric.Deviance or Metric.MeanSquaredError || !(Math.Abs(value) < 1)
            ? Three(value)
            : $"{Math.Round(value, 3) + 0.0:0.000}";

    public static string Interval(Estimate estimate, Metric metric) => double.IsNaN(estimate.Value)
        ? "not defined"
        : $"{Score(estimate.Value, metric)} ({Score(estimate.Lower, metric)} to {Score(estimate.Upper, metric)})";

    private static double Rounded(double value) => double.Parse(value.ToString("E2", Invariant), Invariant);
}
