using SymTensorFast.IO;

namespace SymTensorFast.Reporting;

/// <summary>The tables that the page and the terminal share. The first row of each is its header.</summary>
internal static class Tables
{
    public static IEnumerable<string[]> Metrics(Findings found)
    {
        yield return ["Held out (95% interval)", .. found.Metrics.Select(metric => metric.Name), "Edges"];
        foreach ((Performance performance, string name, _) in found.Contenders)
        {
            yield return [name, .. Scores(found, performance.Score), $"{performance.Edges:0}"];
        }
    }

    public static IEnumerable<string[]> Levels(Findings found, ColumnLevels by, int count)
    {
        yield return [by.Column, "Subjects", .. found.Metrics.Select(metric => metric.Name), ""];
        foreach (LevelPerformance level in found.Evaluation!.ByLevel.Take(count))
        {
            yield return [by.Levels[level.Level], $"{level.Subjects}", .. Scores(found, level.Score), level.Note ?? ""];
        }
    }

    public static IEnumerable<string[]> Confirmation(ConfirmationResult result)
    {
        yield return ["Sub-network", "Slope (1 is as fitted)", "p", "p, by Holm"];
        foreach ((int index, ComponentTest test) in result.Components.Index())
        {
            string slope = $"{Digits.Hundredths(test.Slope)} ± {Digits.Hundredths(test.Error)}";
            yield return double.IsNaN(test.PValue)
                ? [$"{index + 1}", "not tested", "", ""]
                : [$"{index + 1}", slope, $"{test.PValue:G2}", $"{test.HolmPValue:G2}"];
        }
    }

    public static IEnumerable<string[]> Edges(Findings found, int count)
    {
        yield return Row(["Coefficient", "Region", "Region"], "For", ["Selected", "Same sign"]);
        foreach (Edge edge in found.Edges.Take(count))
        {
            yield return Row(
                [Digits.Signed(edge.Coefficient), found.RegionNames[edge.Region1], found.RegionNames[edge.Region2]],
                found.Response.OutputNames[edge.Output],
                Shares(found.Stability?.Edge(edge.Region1, edge.Region2) ?? default));
        }

        string[] Row(string[] always, string output, string[] stability) =>
            [.. always, .. found.HasSeveralParts ? [output] : (string[])[], .. found.Stability is null ? [] : stability];
    }

    /// <summary>For CP and Tucker models, whose factors are no sub-networks.</summary>
    public static IEnumerable<string[]> Factors(Findings found, int count, int regions)
    {
        yield return ["", "Weight", "Regions", "Led by"];
        foreach (Network network in found.Networks.Take(count))
        {
            IEnumerable<string> leaders = network.Entries.Take(regions)
                .Select(entry => $"{network.NameOf(entry.Index, found.RegionNames)} ({entry.Item:+0.00;-0.00})");
            string weights = Wording.List(network.Weights.Select(Digits.Signed), 4);
            yield return [network.Name, weights, $"{network.Entries.Length}", string.Join(", ", leaders)];
        }
    }

    public static IEnumerable<string[]> StableRegions(Findings found, StabilityResult refits, int count) => found.RegionNames
        .Select((name, region) => (Name: name, Shares: refits.Region(region)))
        .OrderByDescending(row => row.Shares.Frequency > 0 ? row.Shares.Frequency * row.Shares.SignAgreement : 0)
        .Take(count)
        .Select(row => (string[])[row.Name, .. Shares(row.Shares)])
        .Prepend(["Most stable regions", "Selected", "Same sign"]);

    public static IEnumerable<string[]> Pattern(Findings found, int count)
    {
        yield return ["Covariance", "Region", "Region"];
        foreach (Edge edge in found.PatternEdges(count))
        {
            yield return [Digits.Signed(edge.Coefficient), found.RegionNames[edge.Region1], found.RegionNames[edge.Region2]];
        }
    }

    private static IEnumerable<string> Scores(Findings found, Func<Metric, Estimate> score) =>
        found.Metrics.Select(row => Digits.Interval(score(row.Metric), row.Metric));

    private static string[] Shares(Stability stability) =>
        [Digits.Percent(stability.Frequency), stability.Frequency > 0 ? Digits.Percent(stability.SignAgreement) : ""];
}
