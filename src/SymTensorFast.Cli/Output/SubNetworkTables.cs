using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Output;

/// <summary>The CSV files that say where a model's sub-networks lie.</summary>
internal static class SubNetworkTables
{
    /// <summary>The frequency is empty where no halves were fitted.</summary>
    public static void WriteComponents(TextWriter writer, Findings found)
    {
        writer.WriteLine("component,region,loading,frequency");
        foreach ((int component, Network network) in found.Networks.Index())
        {
            foreach ((int region, double loading) in network.Entries)
            {
                string frequency = found.RegionFrequency(region) is { } share ? CsvCell.Number(share) : "";
                string name = CsvCell.Text(found.RegionNames[region]);
                writer.WriteLine($"{component + 1},{name},{CsvCell.Number(loading)},{frequency}");
            }
        }
    }

    public static void WriteNetworks(TextWriter writer, Findings found, CanonicalNetworks networks)
    {
        string[] names = [.. networks.Names.Select(CsvCell.Text)];
        writer.WriteLine($"network1,network2,edges,positive,negative{(found.HasSeveralParts ? ",output" : "")}");
        foreach ((int output, string end) in CsvTables.OutputCells(found).Index())
        {
            foreach (NetworkPair pair in networks.Sum(found.Edges.Where(edge => edge.Output == output)))
            {
                string sums = $"{CsvCell.Number(pair.Positive)},{CsvCell.Number(pair.Negative)}";
                writer.WriteLine($"{names[pair.First]},{names[pair.Second]},{pair.Edges},{sums}{end}");
            }
        }
    }
}
