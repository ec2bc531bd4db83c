using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>What becomes of a matrix's diagonal.</summary>
internal enum DiagonalRule
{
    /// <summary>Kept, until a subject with Inf or NaN there calls for <see cref="Zero"/>.</summary>
    Keep,
    Zero,

    /// <summary>Inf is marked missing, so that it takes a model's training mean.</summary>
    MissingIfInfinite,
    Missing,
}

/// <summary>What all subjects of one reading share.</summary>
/// <param name="Regions">The regions of the result.</param>
/// <param name="Layout">For time series whose own names do not tell it.</param>
/// <param name="IsFinal">False while it rests on a few files, so that another file may prove it wrong.</param>
internal sealed record ReadPlan(RegionSet Regions, SeriesLayout? Layout, bool IsFinal)
{
    private readonly Dictionary<string, int> _positions = Index(Regions);

    public DiagonalRule Diagonal { get; init; }

    /// <summary>
    /// How subjects are stored. Unless they are symmetric matrices they are taken as they are, with no regions to match.
    /// </summary>
    public Layout Storage { get; init; } = Data.Layout.Symmetric(Regions.Count);

    /// <summary>What was assumed in making the plan.</summary>
    public string? Warning { get; init; }

    public static ReadPlan ForArrays(Layout storage) => new(new RegionSet(1), null, IsFinal: true)
    {
        Regions = new RegionSet(storage.Dimensions[0]),
        Storage = storage,
    };

    /// <summary>Where each of a file's regions goes, or -1; null if they are in place.</summary>
    /// <exception cref="MisfitException">The file does not fit the plan.</exception>
    public int[]? Place(int count, string[]? labels, ref Repairs repairs)
    {
        if (labels is null || _positions.Count == 0)
        {
            repairs |= labels is null && Regions.Labels is { } known && !RegionSet.AreDefault(known) ? Repairs.ByPosition : 0;
            return count == Regions.Count && (IsFinal || labels is null) ? null : throw WrongSize(count);
        }

        int[] places = new int[count];
        int found = 0;
        int inPlace = 0;
        for (int i = 0; i < count; i++)
        {
            places[i] = _positions.GetValueOrDefault(labels[i], -1);
            found += places[i] >= 0 ? 1 : 0;
            inPlace += places[i] == i ? 1 : 0;
        }

        if (inPlace == count && count == Regions.Count)
        {
            return null;
        }

        if (found < count && !IsFinal)
        {
            throw WrongSize(count);
        }

        if (found < count && count == Regions.Count
            && (RegionSet.AreDefault(labels) || Regions.Labels is null || (found == 0 && RegionSet.AreDefault(Regions.Labels))))
        {
            repairs |= Repairs.ByPosition;
            return null;
        }

        if (2 * found < Math.Min(count, Regions.Count) || Array.FindAll(places, place => place >= 0).Distinct().Count() < found)
        {
            throw new MisfitException(
                $"Its regions ({Wording.List(labels.Select(Wording.Quote), 3)}) are not the expected ones "
                + $"({Wording.List(Regions.DisplayNames.Select(Wording.Quote), 3)}). Use the same atlas and names throughout.");
        }

        repairs |= Repairs.Reordered | (found < count ? Repairs.ExtraRegions : 0);
        return places;
    }

    private static Dictionary<string, int> Index(RegionSet regions)
    {
        var positions = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach (string[] names in new[] { regions.Labels ?? [], regions.Names ?? [] })
        {
            for (int i = 0; i < names.Length; i++)
            {
                positions.TryAdd(names[i], i);
            }
        }

        return positions;
    }

    private MisfitException WrongSize(int count) => new(
        $"It has {count} regions, where {Regions.Count} are expected, and no names to match them by. "
        + $"Use the same atlas throughout.");
}

/// <summary>A subject does not fit the plan: a reason to plan again from all files, or else to refuse it.</summary>
internal sealed class MisfitException(string message, bool isDiagonal = false) : Exception(message)
{
    public bool IsDiagonal => isDiagonal;
}
