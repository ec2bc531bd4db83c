namespace SymTensorFast.IO;

/// <summary>Collects the nodes of a folder's edge lists, when the first such list is met. Other folders pay nothing.</summary>
internal sealed class NodeSurvey
{
    private readonly Lazy<NodeSet?> _nodes;

    public NodeSurvey(FileListing listing, ArrayRequest request) => _nodes = new(() => Survey(listing, request));

    /// <summary>Null unless most of the folder's files are edge lists.</summary>
    public NodeSet? Nodes => _nodes.Value;

    /// <summary>First the nodes that edges start from, as they occur: a list of one triangle then keeps its order.</summary>
    public static List<string> InOrder(EdgeList list)
    {
        IEnumerable<int> starts = list.Subjects.Values.SelectMany(edges => edges).Select(edge => edge.From);
        IEnumerable<int> all = Enumerable.Range(0, list.Nodes.Count);

        // A lower triangle starts at its second node.
        bool startsAtSecond = list.Nodes.Count > 2 && !starts.Contains(1) && starts.Distinct().Count() == list.Nodes.Count - 1;
        return [.. (startsAtSecond ? starts.Prepend(1) : starts).Union(all).Select(node => list.Nodes[node])];
    }

    private static NodeSet? Survey(FileListing listing, ArrayRequest request)
    {
        List<string> usual = [.. listing.Files.Except(listing.Unusual())];
        List<string> files = usual.Count > 0 ? usual : listing.Files;
        var nodes = new OrderedDictionary<string, bool>(StringComparer.OrdinalIgnoreCase);
        int lists = 0;
        OrderedWork.Run(
            files.Count,
            request.Threads,
            index => NodesOf(Path.Join(listing.Root, files[index]), request),
            (_, found) =>
            {
                lists += found.Count > 0 ? 1 : 0;
                found.ForEach(node => nodes.TryAdd(node, true));
                Limits.RequireRegions(nodes.Count);
            },
            CancellationToken.None);
        return 2 * lists >= files.Count ? new NodeSet([.. nodes.Keys], request.RegionList) : null;
    }

    private static List<string> NodesOf(string path, ArrayRequest request)
    {
        try
        {
            using var file = DataFile.Open(path);
            return file.ReadVariables() is [NarrowText text] && EdgeList.TryRead(text, request.Variable) is { } list
                ? InOrder(list)
                : [];
        }
        catch (Exception fault) when (Refuse.IsFileFault(fault))
        {
            // The fault is reported, with the file's name, if that subject is read.
            return [];
        }
    }
}
