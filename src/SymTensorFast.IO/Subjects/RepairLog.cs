using System.Numerics;

namespace SymTensorFast.IO;

/// <summary>What was noticed in one subject.</summary>
[Flags]
internal enum Repairs
{
    None = 0,
    Mirrored = 1,
    Rounded = 2,
    Symmetrized = 4,
    Reordered = 8,
    ExtraRegions = 16,
    ByPosition = 32,
    NonFiniteDiagonal = 64,
    Censored = 128,
    TwoTimePoints = 256,
    AllZero = 512,
    MissingEntries = 1024,
    MissingRegions = 2048,
    AllMissing = 4096,
    LostCounter = 1 << 13,

    // No repairs, but the kind of the diagonal, which matters only if subjects differ in it.
    DiagonalZero = 1 << 14,
    DiagonalOne = 1 << 15,
    DiagonalConstant = 1 << 16,
    DiagonalFilled = 1 << 17,
    DiagonalPatchy = 1 << 18,
}

/// <summary>Counts repairs, so that each kind is reported once.</summary>
internal sealed class RepairLog(int regions)
{
    private const int Kinds = 19;
    private const int Examples = 5;
    private const int NamedRegions = 12;

    private static readonly (Repairs Flag, string Words)[] Diagonals =
    [
        (Repairs.DiagonalZero, "0"), (Repairs.DiagonalOne, "1"),
        (Repairs.DiagonalConstant, "another constant"), (Repairs.DiagonalFilled, "filled"),
    ];

    private readonly int[] _counts = new int[Kinds];
    private readonly List<string>?[] _examples = new List<string>[Kinds];
    private readonly int[] _missing = new int[regions];

    /// <summary>
    /// Whether some subjects have a diagonal of 0 or 1 and others another kind. Where most have a patchy one, as binary
    /// networks with loops do, a plain one is chance.
    /// </summary>
    public bool DiagonalsAreMixed
    {
        get
        {
            int zero = CountOf(Repairs.DiagonalZero);
            int one = CountOf(Repairs.DiagonalOne);
            int constant = CountOf(Repairs.DiagonalConstant);
            int filled = CountOf(Repairs.DiagonalFilled);
            bool differ = zero > 0 ? one + constant + filled > 0 : one > 0 && constant > 0 && filled == 0;
            return differ && 4 * CountOf(Repairs.DiagonalPatchy) < zero + one + constant + filled;
        }
    }

    public void Add(string id, Repairs repairs, int[] missingRegions)
    {
        for (uint rest = (uint)repairs; rest != 0; rest &= rest - 1)
        {
            int kind = BitOperations.TrailingZeroCount(rest);
            if (_counts[kind]++ < Examples)
            {
                (_examples[kind] ??= []).Add(id);
            }
        }

        foreach (int region in missingRegions)
        {
            _missing[region]++;
        }
    }

    public List<string> Summarise(IReadOnlyList<string> regionNames)
    {
        var warnings = new List<string>();
        for (var repair = Repairs.Mirrored; repair < Repairs.DiagonalZero; repair = (Repairs)((int)repair << 1))
        {
            if (CountOf(repair) > 0)
            {
                warnings.Add(Sentence(repair, Who(repair), regionNames));
            }
        }

        if (DiagonalsAreMixed)
        {
            IEnumerable<string> kinds = Diagonals.Where(kind => CountOf(kind.Flag) > 0)
                .Select(kind => $"{kind.Words} in {Who(kind.Flag)}");
            warnings.Add(
                $"The diagonal is {string.Join(", but ", kinds)}. It is ignored, since it would only mark how each was saved.");
        }

        return warnings;
    }

    private int CountOf(Repairs repair) => _counts[BitOperations.TrailingZeroCount((uint)repair)];

    private string Who(Repairs repair)
    {
        List<string> examples = _examples[BitOperations.TrailingZeroCount((uint)repair)]!;
        return $"{Wording.Count(CountOf(repair), "subject")} ({Wording.List(examples, CountOf(repair), Examples)})";
    }

    private string Sentence(Repairs repair, string who, IReadOnlyList<string> regionNames) => repair switch
    {
        Repairs.Mirrored => $"Only one triangle is filled in {who}. It was mirrored.",
        Repairs.Rounded => $"Mirror entries differ by rounding in {who}. They were averaged.",
        Repairs.Symmetrized => $"The matrix is asymmetric in {who}. Its two triangles were averaged.",
        Repairs.Reordered => $"The regions are in another order, or some are absent, in {who}. They were matched by name.",
        Repairs.ExtraRegions => $"There are regions that the model does not know in {who}. They were left out.",
        Repairs.ByPosition => $"The regions have no names to match in {who}. They were taken in the order of the file.",
        Repairs.NonFiniteDiagonal => $"The diagonal has Inf or NaN in {who}. The diagonal is ignored.",
        Repairs.Censored => $"Some time points are missing in {who}. They were left out as censored.",
        Repairs.TwoTimePoints => $"There are only 2 time points in {who}, so every correlation is 1 or -1.",
        Repairs.AllZero => $"Every edge is zero in {who}. Check whether processing failed there.",
        Repairs.MissingEntries => $"Single entries are missing in {who}. In a fit they take the training mean.",
        Repairs.MissingRegions => $"Regions are flat, missing or absent in {who}. In a fit their edges take the training mean. "
            + $"The regions, with their counts of subjects: {MissingRegions(regionNames)}.",
        Repairs.LostCounter => $"A column only counts or labels the rows in {who}. It was not read as data.",
        _ => $"Every edge is missing in {who}. Such subjects are dropped.",
    };

    private string MissingRegions(IReadOnlyList<string> names)
    {
        IEnumerable<string> worstFirst = Enumerable.Range(0, regions)
            .Where(region => _missing[region] > 0)
            .OrderByDescending(region => _missing[region])
            .Select(region => $"{names[region]} ({_missing[region]})");
        return Wording.List(worstFirst, NamedRegions);
    }
}
