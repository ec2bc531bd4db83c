namespace SymTensorFast.IO;

/// <summary>What tells indices, labels and times from measurements.</summary>
internal static class Sequences
{
    public static bool IsTime(string? name) => name is { Length: < 20 } && Wording.Key(name) is "t" or "tr" or "time" or "times"
        or "timesec" or "seconds" or "timepoint" or "frame" or "volume" or "vol" or "scan" or "subbrick";

    /// <summary>Whole numbers that rise, as indices and atlas labels do.</summary>
    public static bool IsCounting(ReadOnlySpan<double> values) =>
        values is [>= 0, .., < double.PositiveInfinity] && IsRising(values) && IsWhole(values);

    /// <summary>Missing values aside.</summary>
    public static bool IsWhole(ReadOnlySpan<double> values) => CountFractions(values) == 0;

    public static bool AreMostlyFractions(ReadOnlySpan<double> values) => 2 * CountFractions(values) > values.Length;

    public static bool IsRising(ReadOnlySpan<double> values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            if (!(values[i - 1] < values[i]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Equal steps upwards, as indices and times take.</summary>
    public static bool IsSteady(ReadOnlySpan<double> values)
    {
        double step = values[1] - values[0];
        for (int i = 2; i < values.Length; i++)
        {
            if (!(Math.Abs(values[i] - values[i - 1] - step) <= 1e-6 * step))
            {
                return false;
            }
        }

        return step > 0;
    }

    private static int CountFractions(ReadOnlySpan<double> values)
    {
        int count = 0;
        foreach (double value in values)
        {
            count += double.IsFinite(value) && !double.IsInteger(value) ? 1 : 0;
        }

        return count;
    }
}
