namespace SymTensorFast.IO;

/// <summary>A file of region names: one a line, a table with a column of them, or BrainNet's .node.</summary>
internal sealed class RegionList
{
    private static readonly string[] NameColumns =
        ["name", "names", "region", "regions", "region_name", "regionname", "roi_name", "roi name", "label_name", "label",
            "labels", "roi", "parcel", "node", "abbreviation"];

    private static readonly string[] IndexColumns =
        ["index", "id", "roi label", "label", "value", "number", "roi", "idx", "roi_id", "region_id", "label_id", "parcel_id",
            "roi_index", "region_index", "label_index", "roi_number", "regionid", "no", "no."];

    private static readonly string[] NetworkColumns = ["network", "networks", "network_name", "network_label", "network name"];

    /// <summary>What atlases call the voxels that belong to no region.</summary>
    private static readonly string[] Backgrounds =
        ["background", "unknown", "???", "clear label", "none", "unlabeled", "unlabelled", "bg", "medial_wall", "medial wall"];

    private static readonly string[][] CoordinateColumns =
        [["x", "y", "z"], ["mni_x", "mni_y", "mni_z"], ["x.mni", "y.mni", "z.mni"], ["x_mni", "y_mni", "z_mni"], ["r", "a", "s"]];

    private readonly string _path;
    private readonly double[][]? _coordinates;
    private readonly string[]? _networks;
    private readonly string? _orderNote;

    private RegionList(
        string path, string[] names, string[]? indices, double[][]? coordinates,
        bool indexIsNamed = false, string[]? networks = null)
    {
        int[] rows = RegionOrder.Of(names, indices, indexIsNamed, out _orderNote);
        _path = path;
        Names = RegionSet.Distinct(Pick(names, rows));
        Indices = indices is null ? null : Array.ConvertAll(Pick(indices, rows), TableColumn.LevelKey);
        _coordinates = coordinates is null ? null : Pick(coordinates, rows);
        _networks = networks is null ? null : Pick(networks, rows);
        bool hasBackground = Names.Length > 2 && Backgrounds.Contains(Names[0].Split('+')[0].ToLowerInvariant());
        Count = hasBackground ? Names.Length - 1 : Names.Length;
    }

    /// <summary>The regions, without a first entry for the background.</summary>
    public int Count { get; }

    /// <summary>All entries, in the order of their indices.</summary>
    public string[] Names { get; }

    public string[]? Indices { get; }

    public static RegionList Read(string path) => Refuse.Naming(path, () =>
    {
        using var file = DataFile.Open(path);
        List<string[]> rows = RegionRows.Read(file, IsHeader);
        string[]? header = IsHeader(rows[0]) && rows.Count > 1
            ? Array.ConvertAll(rows[0], cell => cell.ToLowerInvariant())
            : null;
        rows.RemoveRange(0, header is null ? 0 : 1);
        Limits.RequireRegions(rows.Count);
        string[][] columns = [.. Enumerable.Range(0, header?.Length ?? rows.Max(row => row.Length))
            .Select(i => rows.ConvertAll(row => row.ElementAtOrDefault(i) ?? "").ToArray())];
        return header is null ? WithoutHeader(path, columns) : WithHeader(path, columns, header);
    });

    /// <summary>Data may or may not have a region for the background.</summary>
    public bool Fits(int regions) => regions == Count || regions == Names.Length;

    /// <summary>Names the regions that files have: by their labels if the list has them all, else in order.</summary>
    public RegionSet Describe(RegionSet regions)
    {
        bool areCounted = regions.Labels is { } labels && RegionSet.AreDefault(labels) && Fits(regions.Count);
        int[]? rows = Find(regions.Labels, Names) ?? (areCounted ? null : Find(regions.Labels, Indices));
        var notes = new List<string>();
        if (rows is null)
        {
            if (!Fits(regions.Count))
            {
                throw Refuse.File(
                    _path,
                    $"It names {Wording.Count(Count, "region")}, but the data has {regions.Count}. "
                    + "Give the list of the same atlas.",
                    InputProblem.SizeMismatch);
            }

            int first = Names.Length - regions.Count;
            rows = [.. Enumerable.Range(first, regions.Count)];
            notes.AddRange(_orderNote is null ? [] : [$"{_path}: {_orderNote}"]);
            if (first > 0)
            {
                notes.Add($"{_path}: Passed over {Wording.Quote(Names[0])}, since the data has one region fewer.");
            }
        }

        return regions with
        {
            Names = Pick(Names, rows),
            Coordinates = _coordinates is null ? null : Pick(_coordinates, rows),
            Networks = _networks is null ? null : Pick(_networks, rows),
            Notes = notes,
        };
    }

    private static T[] Pick<T>(T[] items, int[] rows) => Array.ConvertAll(rows, row => items[row]);

    private static int[]? Find(string[]? labels, string[]? keys)
    {
        if (labels is null || keys is null)
        {
            return null;
        }

        ILookup<string, int> rows = keys.Index().ToLookup(key => TableColumn.LevelKey(key.Item), key => key.Index);
        int[] found = Array.ConvertAll(labels, label => rows[TableColumn.LevelKey(label)].FirstOrDefault(-1));
        return found.Contains(-1) ? null : found;
    }

    private static bool IsHeader(string[] cells) => !Array.Exists(cells, IsNumber)
        && Array.Exists(cells, cell => NameColumns.Contains(cell.ToLowerInvariant()) || (cells.Length > 1 && cell is "x" or "X"));

    private static bool IsNumber(string cell) => NumberCell.Parse(cell, out double value).IsNumber() && double.IsFinite(value);

    private static bool IsNumeric(string[] column) => 2 * column.Count(IsNumber) > column.Length;

    private static RegionList WithHeader(string path, string[][] columns, string[] header)
    {
        string[]? Named(string name) => Array.IndexOf(header, name) is >= 0 and int index ? columns[index] : null;
        string[][] named = [.. NameColumns.Select(Named).OfType<string[]>()];
        string[]? names = named.Concat(columns).FirstOrDefault(column => !IsNumeric(column) && column[0].Length > 0)
            ?? named.FirstOrDefault();
        string[]?[]? axes = CoordinateColumns.Select(axes => Array.ConvertAll(axes, Named))
            .FirstOrDefault(axes => !axes.Contains(null));
        string[]? indices = IndexColumns.Select(Named).FirstOrDefault(column => column is not null && IsNumeric(column));
        double[][]? points = axes is null ? null : Points(axes!);
        string[]? networks = NetworkColumns.Select(Named).FirstOrDefault(column => column is not null);
        return new RegionList(
            path, Filled(names ?? indices, columns[0].Length), indices, points, indices == Named("index"), networks);
    }

    private static RegionList WithoutHeader(string path, string[][] columns)
    {
        string[]? names = columns.Length == 1 ? columns[0] : Array.Find(columns, column => !IsNumeric(column));
        string[][] numbers = Array.FindAll(columns, IsNumeric);

        // Six columns with the name last are BrainNet's; in a colour table the numbers after the name are no coordinates.
        bool isNode = columns.Length >= 5 && columns.Take(5).All(IsNumeric);
        bool isIndexed = !isNode && columns.Length > 1 && numbers.Length != 3 && IsNumeric(columns[0]);
        string[][]? axes = numbers.Length switch
        {
            _ when isNode => numbers[..3],
            3 => numbers,
            4 when isIndexed && numbers[1].Any(cell => cell.StartsWith('-')) => numbers[1..],
            _ => null,
        };
        return new RegionList(
            path, Filled(names, columns[0].Length), isIndexed ? columns[0] : null, axes is null ? null : Points(axes));
    }

    /// <summary>BrainNet writes - for a node without a name.</summary>
    private static string[] Filled(string[]? names, int count) =>
        [.. new Positions(count).Select((number, i) => names?[i] is null or "" or "-" ? number : names[i])];

    private static double[][] Points(string[][] axes) =>
        [.. axes[0].Select((_, region) => Array.ConvertAll(axes, axis => Coordinate(axis[region], region)))];

    private static double Coordinate(string cell, int region) =>
        NumberCell.Parse(cell, out double value).IsNumber() && double.IsFinite(value)
            ? value
            : throw new ContentException(
                $"Region {region + 1} has {Wording.Quote(cell)} for a coordinate. Give every region three numbers.");
}
