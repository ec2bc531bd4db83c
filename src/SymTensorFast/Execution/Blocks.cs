using System.Numerics;

namespace SymTensorFast.Execution;

/// <summary>
/// A division of some subjects, or panels, into a power of two of consecutive blocks. Sums are formed block by block, and
/// ranks own
/// whole blocks, so one process gets the bits of many.
/// </summary>
/// <param name="Starts">Where each block begins, and where the last ends.</param>
/// <param name="Ranks">Who shares them, if anyone.</param>
internal sealed record Blocks(int[] Starts, Ranks? Ranks = null)
{
    /// <summary>Each block ends in a panel that is not full, so smaller ones would waste reads.</summary>
    private const int UsualSubjects = 2048;

    private const int LeastInherited = 256;
    private const int Most = 64;

    public int Count => Starts.Length - 1;

    public bool AreShared => Ranks is { Count: > 1 };

    /// <summary>The blocks that this process owns.</summary>
    public int FirstOwn => Ranks is null ? 0 : Ranks.Rank * OwnCount;

    public int OwnCount => Count / (Ranks?.Count ?? 1);

    /// <summary>The members of those blocks.</summary>
    public (int First, int End) Own => (Starts[FirstOwn], Starts[FirstOwn + OwnCount]);

    public static Blocks Of(int subjects)
    {
        int count = subjects < UsualSubjects ? 1 : Math.Clamp(1 << int.Log2(subjects / UsualSubjects), 2, Most);
        return new([.. Enumerable.Range(0, count + 1).Select(block => (int)((long)subjects * block / count))]);
    }

    public bool Owns(int member) => member >= Own.First && member < Own.End;

    /// <summary>Of some subjects, which stay with their owners if they are many and in rising order.</summary>
    public Blocks Select(ReadOnlySpan<int> subjects)
    {
        int[] chosen = [.. subjects];
        bool inherits = chosen.Length >= LeastInherited * Count
            && chosen.Zip(chosen.Skip(1)).All(pair => pair.First < pair.Second);
        return inherits ? Within(chosen) : Of(chosen.Length);
    }

    /// <summary>The same blocks, of some members in rising order.</summary>
    public Blocks Within(int[] members)
    {
        int[] places = Array.ConvertAll(Starts, start => Array.BinarySearch(members, start));
        return this with { Starts = Array.ConvertAll(places, place => place < 0 ? ~place : place) };
    }

    /// <summary>The threads for work on the members.</summary>
    public Worker Threads(Worker worker) => AreShared ? Ranks!.Worker : worker;

    /// <summary>Gives every rank what each has written for its own members, and left zero for the others.</summary>
    public void Gather<T>(Span<T> values)
        where T : unmanaged, INumberBase<T> => Ranks?.Add(values);
}
