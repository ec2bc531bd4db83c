using SymTensorFast.Data;

namespace SymTensorFast;

/// <summary>Which edges and regions the refits on subsamples agree on.</summary>
public sealed class StabilityResult
{
    private readonly (int Positive, int Negative)[] _edges;
    private readonly (int Positive, int Negative)[] _regions;

    /// <summary>Counts the signs of each refit's coefficients, given as a packed triangle.</summary>
    internal StabilityResult(int regions, IEnumerable<double[]> refits)
    {
        (_edges, _regions) = (new (int, int)[Triangle.Length(regions)], new (int, int)[regions]);
        foreach (double[] coefficients in refits)
        {
            Subsamples++;
            for (int region = 0; region < regions; region++)
            {
                double sum = 0;
                for (int other = 0; other < regions; other++)
                {
                    sum += other == region ? 0 : coefficients[Triangle.Index(region, other)];
                }

                Count(ref _regions[region], sum == 0 ? coefficients[Triangle.Index(region, region)] : sum);
            }

            for (int entry = 0; entry < _edges.Length; entry++)
            {
                Count(ref _edges[entry], coefficients[entry]);
            }
        }
    }

    /// <summary>The number of refits that the shares are of.</summary>
    public int Subsamples { get; }

    /// <summary>What the user should know although the refits went ahead, a sentence or two each.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The edge between two regions, counted from 0. It is selected where its coefficient is not zero.</summary>
    public Stability Edge(int region1, int region2)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)region1, (uint)_regions.Length, nameof(region1));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)region2, (uint)_regions.Length, nameof(region2));
        return Shares(_edges[Triangle.Index(region1, region2)]);
    }

    /// <summary>
    /// A region, counted from 0. It is selected where a component has it, and its sign is that of its edges' sum.
    /// </summary>
    public Stability Region(int region)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)region, (uint)_regions.Length, nameof(region));
        return Shares(_regions[region]);
    }

    private static void Count(ref (int Positive, int Negative) counts, double value) =>
        counts = (counts.Positive + (value > 0 ? 1 : 0), counts.Negative + (value < 0 ? 1 : 0));

    private Stability Shares((int Positive, int Negative) counts)
    {
        double selected = counts.Positive + counts.Negative;
        return new(selected / Subsamples, Math.Max(counts.Positive, counts.Negative) / selected,
            counts.Positive.CompareTo(counts.Negative));
    }
}
