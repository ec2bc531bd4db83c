namespace SymTensorFast.Selection;

/// <summary>Falling penalties, seven to a factor of ten.</summary>
internal static class PenaltyGrid
{
    /// <summary>Down to a hundredth of the largest.</summary>
    public const int UsualLevels = 15;

    /// <summary>Down to a hundred-thousandth, for as long as the held-out error keeps falling.</summary>
    public const int MostLevels = 36;

    /// <summary>Two levels.</summary>
    public static double LongStep => Math.Pow(10, 2 / 7.0);

    public static double[] InLongSteps(double largest) => [.. From(largest, MostLevels).Where((_, level) => level % 2 == 0)];

    public static double[] From(double largest, int levels) =>
        largest > 0 ? [.. Enumerable.Range(0, levels).Select(level => largest * Math.Pow(10, -level / 7.0))] : [0];

    public static double[] Falling(IEnumerable<double> penalties) => [.. penalties.Distinct().OrderDescending()];
}
