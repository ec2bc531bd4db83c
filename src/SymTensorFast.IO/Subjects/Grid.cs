using System.Buffers;

namespace SymTensorFast.IO;

/// <summary>One subject's numbers as its file has them, row by row, in a pooled buffer.</summary>
internal sealed class Grid(int rows, int columns) : IDisposable
{
    private readonly double[] _values = ArrayPool<double>.Shared.Rent(rows * columns);

    public GridShape Shape { get; init; } = new(rows, columns, null, null, null);

    public Span<double> Values => _values.AsSpan(0, rows * columns);

    public static Grid Of(NumericArray array, string? advice = null)
    {
        Limits.RequireSubjectValues(array.Count);
        int rows = array.Shape[0];
        int columns = (int)NumericArray.CountOf(array.Shape.AsSpan(1));
        GridShape shape = array.Shape.Length == 2
            ? new(rows, columns, Usable(array.LabelsOf(0)), Usable(array.LabelsOf(1)), array.TimeAxis)
            {
                LostCounter = array.LostCounter,
                IsFisherZ = array.IsFisherZ,
            }
            : new(rows, columns, null, null, null) { Dimensions = array.Shape, Advice = advice };
        var grid = new Grid(rows, columns) { Shape = shape };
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

    /// <summary>How to pick one matrix, where the array has a further axis.</summary>
    public string? Advice { get; init; }

    /// <summary>Whether a region that the file lacks has no edges, as in an edge list, and is not missing.</summary>
    public bool AbsentIsZero { get; init; }

    /// <summary>Whether the rows were numbered by a column that may count regions or time points.</summary>
    public bool LostCounter { get; init; }

    /// <inheritdoc cref="NumericArray.IsFisherZ"/>
    public bool IsFisherZ { get; init; }

    public string[]? MatrixLabels =>
        ColumnLabels is null || (RowLabels is not null && RegionSet.AreDefault(ColumnLabels) && !RegionSet.AreDefault(RowLabels))
            ? RowLabels
            : ColumnLabels;

    /// <summary>The layout of a time series, if its own names or format tell it.</summary>
    public SeriesLayout? NamedLayout
    {
        get
        {
            if (TimeAxis is { } axis)
            {
                return axis == 0 ? SeriesLayout.TimeByRegion : SeriesLayout.RegionByTime;
            }

            bool rowsAreNumbers = LostCounter && RowLabels is [[>= '0' and <= '9' or '-', ..], ..];
            return (NamesRegions(ColumnLabels) - NamesRegions(rowsAreNumbers ? null : RowLabels)) switch
            {
                > 0 => SeriesLayout.TimeByRegion,
                < 0 => SeriesLayout.RegionByTime,
                _ => null,
            };
        }
    }

    public (int Count, string[]? Labels) Regions(SeriesLayout? layout) => layout switch
    {
        null => (Columns, MatrixLabels),
        SeriesLayout.TimeByRegion => (Columns, ColumnLabels),
        _ => (Rows, RowLabels),
    };

    /// <summary>Above 0 for labels that name regions, below for labels that count time, and 0 where they say nothing.</summary>
    private static int NamesRegions(string[]? labels)
    {
        if (labels is null || RegionSet.AreDefault(labels))
        {
            return 0;
        }

        string? counted = RegionSet.CounterPrefix(labels);
        if (counted is "t" or "tp" or "tr" or "time" or "timepoint" or "vol" or "volume" or "frame" or "scan")
        {
            return -1;
        }

        if (!Array.TrueForAll(labels, label => char.IsAsciiDigit(label[0])))
        {
            return 2;
        }

        bool areTimes = labels[^1].AsSpan().ContainsAny('.', ':') || labels[0] == "0";
        return areTimes ? -1 : 1;
    }
}
