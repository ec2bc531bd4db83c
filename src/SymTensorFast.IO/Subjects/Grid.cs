using System.Buffers;

namespace SymTensorFast.IO;

/// <summary>One subject's numbers as its file has them, row by row, in a pooled buffer.</summary>
internal sealed class Grid(int rows, int columns) : IDisposable
{
    private readonly double[] _values = ArrayPool<double>.Shared.Rent(rows * columns);

    public GridShape Shape { get; init; } = new(rows, columns, null, null, null);

    public Span<double> Values => _values.AsSpan(0, rows * columns);

    public static Grid Of(NumericArray array)
    {
        Limits.RequireSubjectValues(array.Count);
        (int rows, int columns) = (array.Shape[0], (int)NumericArray.CountOf(array.Shape.AsSpan(1)));
        var grid = new Grid(rows, columns)
        {
            Shape = array.Shape.Length == 2
                ? new GridShape(rows, columns, Usable(array.LabelsOf(0)), Usable(array.LabelsOf(1)), array.TimeAxis)
                : new GridShape(rows, columns, null, null, null) { Dimensions = array.Shape },
        };
        array.CopyTo(grid.Values);
        return grid;
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_values);

    private static string[]? Usable(string[]? labels) =>
        labels is null or [] || Array.IndexOf(labels, "") >= 0 ? null : RegionSet.Distinct(labels);
}

/// <summary>All that a file says about its rows and columns.</summary>
internal sealed record GridShape(int Rows, int Columns, string[]? RowLabels, string[]? ColumnLabels, int? TimeAxis)
{
    /// <summary>Where the array has other than two axes, the columns run over all but its first.</summary>
    public int[] Dimensions { get; init; } = [Rows, Columns];

    public string[]? MatrixLabels =>
        ColumnLabels is null || (RowLabels is not null && RegionSet.AreDefault(ColumnLabels) && !RegionSet.AreDefault(RowLabels))
            ? RowLabels
            : ColumnLabels;

    /// <summary>The layout of a time series, if its own names or format tell it.</summary>
    public SeriesLayout? NamedLayout
    {
        get
        {
            int lead = TimeAxis is { } axis ? 1 - (2 * axis) : NamesRegions(ColumnLabels) - NamesRegions(RowLabels);
            return lead > 0 ? SeriesLayout.TimeByRegion : lead < 0 ? SeriesLayout.RegionByTime : null;
        }
    }

    public (int Count, string[]? Labels) Regions(SeriesLayout? layout) => layout switch
    {
        null => (Columns, MatrixLabels),
        SeriesLayout.TimeByRegion => (Columns, ColumnLabels),
        _ => (Rows, RowLabels),
    };

    /// <summary>Above 0 for labels that name regions, below for labels that count time, and 0 where they say nothing.</summary>
    private static int NamesRegions(string[]? labels) => labels is null || RegionSet.AreDefault(labels) ? 0
        : RegionSet.CounterPrefix(
            labels) is "t" or "tp" or "tr" or "time" or "timepoint" or "vol" or "volume" or "frame" or "scan" ? -1
        : Array.TrueForAll(labels, label => char.IsAsciiDigit(label[0]))
            ? (labels[^1].AsSpan().ContainsAny('.', ':') || labels[0] == "0" ? -1 : 1)
        : 2;
}
