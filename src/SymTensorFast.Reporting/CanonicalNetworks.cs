using System.Text.RegularExpressions;
using SymTensorFast.IO;

namespace SymTensorFast.Reporting;

/// <summary>The edges between two canonical networks, or within one: their number, and their sum for each sign.</summary>
internal sealed record NetworkPair(int First, int Second, int Edges, double Positive, double Negative);

/// <summary>An atlas's own networks, such as the default mode, as opposed to the sub-networks that a model finds.</summary>
/// <param name="Names">In the order in which the regions first have them.</param>
/// <param name="OfRegion">For each region, a position in <paramref name="Names"/>.</param>
internal sealed partial record CanonicalNetworks(string[] Names, int[] OfRegion)
{
    private const string Unassigned = "Other";

    /// <summary>Null unless the list of regions has a column of them, or most names hold one.</summary>
    public static CanonicalNetworks? Of(RegionSet regions)
    {
        string[] labels = [.. regions.Networks?.Select(InCell) ?? regions.DisplayNames.Select(InName)];
        int assigned = labels.Count(label => label.Length > 0);
        if (assigned == 0 || (regions.Networks is null && 2 * assigned < labels.Length))
        {
            return null;
        }

        labels = Array.ConvertAll(labels, label => label.Length > 0 ? label : Unassigned);
        string[] names = [.. labels.Distinct()];
        return new CanonicalNetworks(names, Array.ConvertAll(labels, label => Array.IndexOf(names, label)));
    }

    /// <summary>A region's name without what all names of its atlas begin with.</summary>
    public static string Shortened(string name) => AtlasPrefix().Replace(name, "");

    /// <summary>Every pair once, the lower position first.</summary>
    public IEnumerable<NetworkPair> Sum(IEnumerable<Edge> edges)
    {
        ILookup<(int, int), double> byPair = edges.ToLookup(Pair, edge => edge.Coefficient);
        return from first in Enumerable.Range(0, Names.Length)
               from second in Enumerable.Range(first, Names.Length - first)
               let values = byPair[(first, second)]
               let positive = values.Sum(value => Math.Max(0, value))
               let negative = values.Sum(value => Math.Min(0, value))
               select new NetworkPair(first, second, values.Count(), positive, negative);
    }

    private static string InCell(string cell) => cell is "n/a" or "NA" ? "" : cell;

    private static string InName(string name) => SchaeferName().Match(name).Groups["network"].Value;

    /// <summary>Some pipelines drop the prefix. Only Yeo's own names then tell LH_Vis_1 from LH_Amygdala_1.</summary>
    [GeneratedRegex(
        @"\d+networks_[LR]H_(?<network>[a-z]+)"
        + @"|^[LR]H_(?<network>(Vis(Cent|Peri)?|SomMot|DorsAttn|SalVentAttn|Limbic|Cont|Default|TempPar)[ABC]?)_",
        RegexOptions.IgnoreCase)]
    private static partial Regex SchaeferName();

    [GeneratedRegex(@"^\d+networks_(?=.)", RegexOptions.IgnoreCase)]
    private static partial Regex AtlasPrefix();

    private (int, int) Pair(Edge edge)
    {
        int one = OfRegion[edge.Region1];
        int other = OfRegion[edge.Region2];
        return (Math.Min(one, other), Math.Max(one, other));
    }
}
