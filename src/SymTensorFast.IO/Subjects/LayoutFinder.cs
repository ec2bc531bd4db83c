namespace SymTensorFast.IO;

/// <summary>Tells whether time series have their regions in rows or in columns.</summary>
internal static class LayoutFinder
{
    /// <summary>
    /// By names, then by a known number of regions, then by which axis is as long in every file. Null if none tells.
    /// </summary>
    public static SeriesLayout? Find(GridShape[] shapes, RegionList? list, out string? warning) =>
        Find(shapes, list is null || ByCount(shapes[0], list.Count) is not null ? list?.Count : list.Names.Length, out warning);

    public static SeriesLayout? Find(GridShape[] shapes, int? regions, out string? warning)
    {
        warning = null;
        foreach (GridShape shape in shapes)
        {
            if ((shape.NamedLayout ?? ByCount(shape, regions)) is { } told)
            {
                return told;
            }
        }

        bool rowsAgree = Array.TrueForAll(shapes, shape => shape.Rows == shapes[0].Rows);
        bool columnsAgree = Array.TrueForAll(shapes, shape => shape.Columns == shapes[0].Columns);
        if (rowsAgree == columnsAgree)
        {
            return null;
        }

        if (columnsAgree)
        {
            return SeriesLayout.TimeByRegion;
        }

        // Scans of one length, a few of which have lost a region or two, look much the same.
        int most = shapes.Max(shape => shape.Columns);
        if (most < shapes[0].Rows && 2 * shapes.Count(shape => shape.Columns == most) > shapes.Length)
        {
            return null;
        }

        warning =
            $"Rows were read as regions, since every file has {shapes[0].Rows} rows while the columns vary. "
            + $"If rows are time points, say so with --layout.";
        return SeriesLayout.RegionByTime;
    }

    public static SeriesLayout? ByCount(GridShape shape, int? regions) => (shape.Rows == regions, shape.Columns == regions) switch
    {
        (false, true) => SeriesLayout.TimeByRegion,
        (true, false) => SeriesLayout.RegionByTime,
        _ => null,
    };
}
