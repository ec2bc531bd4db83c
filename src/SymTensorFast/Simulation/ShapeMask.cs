namespace SymTensorFast.Sampling;

/// <summary>The geometry of each <see cref="Shape"/>.</summary>
internal static class ShapeMask
{
    public const int Regions = 64;

    private const double Centre = (Regions - 1) / 2.0;

    public static bool Covers(Shape shape, int row, int column) => shape switch
    {
        Shape.Circle => double.Hypot(row - Centre, column - Centre) <= 12,
        Shape.Cross => InBar(row, column) || InBar(column, row),
        Shape.Butterfly => InWing(row, column),
        Shape.TwoBox => InBox(row, column, 12, 14) || InBox(row, column, 38, 14),
        Shape.ThreeBox => InBox(row, column, 8, 12) || InBox(row, column, 26, 12) || InBox(row, column, 44, 12),
        _ => throw new InputException(
            InputProblem.InvalidOption, $"There is no shape {shape}. Choose one of {string.Join(", ", Enum.GetNames<Shape>())}."),
    };

    private static bool InBar(int across, int along) => across is >= 28 and < 36 && along is >= 16 and < 48;

    private static bool InBox(int row, int column, int first, int side) =>
        Math.Min(row, column) >= first && Math.Max(row, column) < first + side;

    /// <summary>A polar curve around the centre, with the angle measured from the diagonal so that it is symmetric.</summary>
    private static bool InWing(int row, int column)
    {
        double angle = Math.Atan2(Math.Abs(row - column), row + column - (2 * Centre));
        double reach = 3 + (13.3 * Math.Abs(Math.Sin(2 * angle)) * (1 + (Math.Cos(angle) / 4)));
        return double.Hypot(row - Centre, column - Centre) <= reach;
    }
}
