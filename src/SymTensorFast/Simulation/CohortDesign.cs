using SymTensorFast.Data;

namespace SymTensorFast.Sampling;

/// <summary>The regions of a realistic cohort, and the sub-networks behind its focal outcome.</summary>
internal sealed record CohortDesign(int Regions)
{
    private const int FewestRegions = 6;
    private const int UsualSize = 12;
    private const int UsualCount = 3;

    /// <summary>The regions in each sub-network. Their weights are 1, -1, 1 and so on.</summary>
    public IReadOnlyList<int> Sizes { get; init; } =
        [.. Enumerable.Repeat(Math.Min(UsualSize, Regions / UsualCount), UsualCount)];

    /// <summary>The regions that each sub-network shares with the one before.</summary>
    public int Overlap { get; init; }

    /// <summary>One value a region for each sub-network: 1 or -1 for a member, and else 0.</summary>
    /// <exception cref="InputException">The sub-networks do not fit in the regions.</exception>
    public double[][] DrawFactors(ref SeededRandom random)
    {
        RequireRoom();
        int[] order = [.. Enumerable.Range(0, Regions)];
        random.Shuffle<int>(order);
        var factors = new List<double[]>();
        int first = 0;
        foreach (int size in Sizes)
        {
            double[] factor = new double[Regions];
            foreach (int region in order.AsSpan(first, size))
            {
                factor[region] = random.Next(2) == 0 ? 1 : -1;
            }

            factors.Add(factor);
            first += size - Overlap;
        }

        return [.. factors];
    }

    private void RequireRoom()
    {
        if (Regions < FewestRegions)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"A cohort of {Regions} regions has no room for sub-networks. Give {FewestRegions} or more.");
        }

        int needed = Sizes.Sum() - (Overlap * (Sizes.Count - 1));
        if (Sizes.Count == 0 || Overlap < 0 || Overlap >= Sizes.Min() || needed > Regions)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"Sub-networks of {string.Join(", ", Sizes)} regions that share {Overlap} do not fit in {Regions}.");
        }
    }
}
