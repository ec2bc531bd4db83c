using System.Globalization;

namespace SymTensorFast.IO;

/// <summary>The regions that a study's edge lists share. One list omits those where it has no edge.</summary>
internal sealed class NodeSet
{
    public const int LargestNumber = 999_999_999;

    private readonly Dictionary<string, int> _positions = new(StringComparer.OrdinalIgnoreCase);
    private readonly string[] _labels;

    /// <param name="nodes">Every node of every list, once.</param>
    /// <param name="regions">The user's list, which adds regions without any edge and orders named ones.</param>
    public NodeSet(List<string> nodes, RegionList? regions)
    {
        bool areNumbered = nodes.TrueForAll(IsNumber);
        _labels = areNumbered ? Numbered(nodes, regions) : Named(nodes, regions);
        Limits.RequireRegions(_labels.Length);
        if (_labels.Length < 2)
        {
            throw new ContentException("It is an edge list without an edge between two nodes. Check the path.");
        }

        foreach ((int position, string label) in _labels.Index())
        {
            _positions.TryAdd(label, position);
        }

        string which = areNumbered ? $"numbered {_labels[0]} to {_labels[^1]}" : "matched by name";
        Warning = $"Read as edge lists of {_labels.Length} regions, {which}. A pair that is not listed is 0.";
    }

    public string Warning { get; }

    public static bool IsNumber(string node) => node.Length is > 0 and < 10 && node.All(char.IsAsciiDigit);

    public static int Number(string node) => int.Parse(node, CultureInfo.InvariantCulture);

    /// <summary>A pair that is listed one way round is mirrored. One listed both ways keeps both weights.</summary>
    public Grid Matrix(EdgeList list, List<ListedEdge> edges)
    {
        int side = _labels.Length;
        int[] places = [.. list.Nodes.Select(Place)];
        Limits.RequireSubjectValues((long)side * side);
        var grid = new Grid(side, side) { Shape = new GridShape(side, side, _labels, _labels, null) { AbsentIsZero = true } };
        Span<double> matrix = grid.Values;
        matrix.Clear();
        var listed = new System.Collections.BitArray(side * side);
        foreach (ListedEdge edge in edges)
        {
            int entry = (places[edge.From] * side) + places[edge.To];
            int mirror = (places[edge.To] * side) + places[edge.From];
            if (listed[entry] && !matrix[entry].Equals(edge.Weight))
            {
                throw new ContentException(
                    $"Line {edge.Line} gives the edge from {Wording.Quote(list.Nodes[edge.From])} to "
                    + $"{Wording.Quote(list.Nodes[edge.To])} a second weight. List each pair once.");
            }

            listed[entry] = true;
            matrix[entry] = edge.Weight;
            matrix[mirror] = listed[mirror] ? matrix[mirror] : edge.Weight;
        }

        return grid;
    }

    private static string[] Named(List<string> nodes, RegionList? regions)
    {
        if (regions is null || nodes.Except(regions.Names).Any())
        {
            return [.. nodes];
        }

        // The list may start with a background, which is a region only if it has an edge.
        int background = regions.Names.Length - regions.Count;
        return [.. regions.Names.Where((name, i) => i >= background || nodes.Contains(name))];
    }

    private static string[] Numbered(List<string> nodes, RegionList? regions)
    {
        bool exceedPositions = nodes.Exists(node => Number(node) > regions?.Count);
        if (exceedPositions && regions?.Indices is { } indices && !nodes.Except(indices).Any())
        {
            return nodes.Contains(indices[0]) ? indices : indices[^regions.Count..];
        }

        int[] numbers = [.. nodes.Select(Number).Order()];
        int first = numbers is [0, ..] ? 0 : 1;
        int count = numbers.LastOrDefault() - first + 1;

        // Numbers as far apart as 2001, 2002, 2101 are an atlas's codes, not positions.
        bool areCodes = count > 4 * numbers.Length && count > Math.Max(1000, regions?.Count ?? 0);
        if (!areCodes)
        {
            count = Math.Max(count, regions?.Count ?? 0);
            Limits.RequireRegions(count);
            numbers = [.. Enumerable.Range(first, count)];
        }

        return Array.ConvertAll(numbers, number => Wording.Number(number));
    }

    private int Place(string node) => _positions.TryGetValue(node, out int place)
        ? place
        : throw new ContentException($"Its node {Wording.Quote(node)} is in none of the other edge lists. Check the path.");
}
