using System.Numerics.Tensors;

namespace SymTensorFast.Sizes;

/// <summary>The most loadings that may be non-zero: in each component, or in all of them together.</summary>
internal readonly record struct SizeLimit(int Count, bool IsShared)
{
    /// <summary>Pruning more at once loses loadings that a refit would have shown to matter.</summary>
    private const double KeptShare = 0.8;

    public static SizeLimit? Of(FitOptions options) =>
        options.TotalSize is { } total ? new SizeLimit(total, IsShared: true)
        : options.Size is { } each ? new SizeLimit(each, IsShared: false)
        : null;

    /// <summary>The next step of pruning.</summary>
    public SizeLimit Smaller() => this with { Count = Math.Min(Count - 1, (int)Math.Round(KeptShare * Count)) };

    /// <summary>The limit of this kind that leaves every loading free.</summary>
    public SizeLimit Loosest(int rank, int regions) => this with { Count = IsShared ? rank * regions : regions };

    /// <summary>The tightest limit of this kind that some loadings meet.</summary>
    public SizeLimit Around(ReadOnlySpan<double> loadings, int regions)
    {
        int width = IsShared ? loadings.Length : regions;
        int most = 0;
        for (int first = 0; first < loadings.Length; first += width)
        {
            most = Math.Max(most, width - loadings.Slice(first, width).Count(0));
        }

        return this with { Count = most };
    }

    /// <summary>Whether two loadings count against the same limit.</summary>
    public bool Compete(int first, int second, int regions) => IsShared || first / regions == second / regions;

    /// <summary>Clears the loadings that add least to the coefficients, until the rest meet the limit.</summary>
    public void Prune(Span<double> loadings, int regions)
    {
        double[] worth = new double[loadings.Length];
        for (int first = 0; first < loadings.Length; first += regions)
        {
            ReadOnlySpan<double> factor = loadings.Slice(first, regions);
            Span<double> own = worth.AsSpan(first, regions);
            TensorPrimitives.Abs(factor, own);
            TensorPrimitives.Multiply(own, TensorPrimitives.Norm(factor), own);
        }

        int width = IsShared ? loadings.Length : regions;
        int[] places = [.. Enumerable.Range(0, loadings.Length)];
        for (int first = 0; first < loadings.Length && Count < width; first += width)
        {
            Array.Sort(worth, places, first, width);
            foreach (int place in places.AsSpan(first, width - Count))
            {
                loadings[place] = 0;
            }
        }
    }
}
