using SymTensorFast.IO;

namespace SymTensorFast.Reporting;

/// <summary>Phrases that the page and the terminal share.</summary>
internal static class Prose
{
    public static string Response(ResponseCoding response) => response.IsLogged ? $"log({response.Column})" : response.Column;

    public static string Settings(Findings found)
    {
        FitOptions chosen = found.Chosen;
        List<string> settings = [$"rank {(found.Options.TuckerRanks is { } ranks ? string.Join(" x ", ranks) : found.Rank)}"];
        if (SizeLimit(chosen) is { } limit)
        {
            settings.Add(limit);
        }

        if (!found.HasSize || chosen.Penalty > 0)
        {
            settings.Add($"penalty {Digits.Setting(chosen.Penalty)}");
        }

        settings.Add($"shrinkage {Digits.Setting(chosen.Shrinkage)}");
        if (found.Model.Transform != Transform.None)
        {
            settings.Add($"the {Names.Of(found.Model.Transform)} transform");
        }

        return string.Join(", ", settings);
    }

    /// <summary>How many regions a sub-network has, its weight, and its share of what the matrices explain.</summary>
    public static string Heading(Findings found, int component)
    {
        Network network = found.Networks[component];
        string weights = Wording.List(network.Weights.Select(Digits.Signed), 4);
        return $"{network.Name}. {Wording.Count(network.Entries.Length, "region")}, weight {weights}, "
            + $"{Digits.Percent(found.Shares[component])} of the explained variation";
    }

    /// <summary>A line for each sign, with the largest loadings first, and each region's share of the halves if known.</summary>
    public static IEnumerable<string> Members(Findings found, int component, int most)
    {
        (int Index, double Item)[] entries = found.Networks[component].Entries;
        foreach (IGrouping<bool, (int Index, double Item)> side in entries.Take(most).GroupBy(entry => entry.Item > 0))
        {
            string names = string.Join(", ", side.Select(entry => Member(found, entry.Index)));
            yield return $"{(side.Key ? "positive" : "negative")}: {names}";
        }

        if (entries.Length > most)
        {
            yield return $"and {entries.Length - most} more";
        }
    }

    /// <summary>Where sub-networks together cover most regions, a high share is what chance gives.</summary>
    public static string? FrequencyKey(Findings found) =>
        Enumerable.Range(0, found.Model.Dimensions[0]).Average(found.RegionFrequency) is { } usual
            ? "Beside a region is the share of the halves that chose it for any sub-network; "
                + $"the average region has {Digits.Percent(usual)}."
            : null;

    public static string? ShareKey(Findings found) =>
        found.Shares.Any(share => share < -0.005) ? "A sub-network with a negative share cancels a part of the others." : null;

    /// <summary>What rises with the linear predictor.</summary>
    public static string Prediction(Findings found) => found switch
    {
        { Model.Family: Family.Cox } => "the risk",
        { Model.Family: Family.Binomial, Response.Levels: [_, string positive] } => $"the odds of '{positive}'",
        _ => "the prediction",
    };

    /// <summary>"a, b and c".</summary>
    public static string Series(IEnumerable<string> items) => items.ToArray() switch
    {
        [.. { Length: > 0 } first, string last] => $"{string.Join(", ", first)} and {last}",
        var few => string.Concat(few),
    };

    private static string? SizeLimit(FitOptions chosen) => chosen switch
    {
        { TotalSize: { } total } => $"at most {Wording.Count(total, "region")} in all",
        { Size: { } each } => $"at most {Wording.Count(each, "region")} a sub-network",
        _ => null,
    };

    private static string Member(Findings found, int region) =>
        found.RegionNames[region] + (found.RegionFrequency(region) is { } share ? $" ({Digits.Percent(share)})" : "");
}
