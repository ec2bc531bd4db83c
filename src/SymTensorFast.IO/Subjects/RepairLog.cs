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
}

/// <summary>Counts repairs, so that each kind is reported once.</summary>
internal sealed class RepairLog(int regions)
{
    private const int Kinds = 13;
    private const int Examples = 5;
    private const int NamedRegions = 12;

    private readonly int[] _counts = new int[Kinds];
    private readonly List<string>?[] _examples = new List<string>[Kinds];
    private readonly int[] _missing = new int[regions];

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
        for (int kind = 0; kind < Kinds; kind++)
        {
            if (_examples[kind] is { } examples)
            {
                string who = $"{Wording.Count(_counts[kind], "subject")} ({Wording.List(examples, _counts[kind], Examples)})";
                warnings.Add(Sentence((Repairs)(1 << kind), who, regionNames));
            }
        }

        return warnings;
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
        _ => $"Every edge is missing in {who}. Such subjects are dropped.",
    };

    private string MissingRegions(IReadOnlyList<string> names)
    {
        long[] order = new long[regions];
        int count = 0;
        for (int region = 0; region < regions; region++)
        {
            if (_missing[region] > 0)
            {
                order[count++] = ((long)-_missing[region] << 32) + region;
            }
        }

        Array.Sort(order, 0, count);
        string[] worst = new string[Math.Min(count, NamedRegions)];
        for (int i = 0; i < worst.Length; i++)
        {
            worst[i] = $"{names[(int)order[i]]} ({_missing[(int)order[i]]})";
        }

        return Wording.List(worst, count, NamedRegions);
    }
}
