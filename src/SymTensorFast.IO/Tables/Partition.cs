using System.Runtime.InteropServices;

namespace SymTensorFast.IO;

/// <summary>Subjects in sets that can only merge: a union-find.</summary>
internal sealed class Partition(int count)
{
    private readonly int[] _parents = [.. Enumerable.Range(0, count)];

    /// <summary>Whether each subject is still alone.</summary>
    public bool IsDiscrete { get; private set; } = true;

    /// <summary>Labels that keep together whatever either list does. One list alone is returned as it is.</summary>
    public static IReadOnlyList<int>? Coarsest(IReadOnlyList<int>? one, IReadOnlyList<int>? other)
    {
        if (one is null || other is null)
        {
            return one ?? other;
        }

        var both = new Partition(one.Count);
        both.Merge(one);
        both.Merge(other);
        return both.Labels();
    }

    /// <summary>Labels that tell apart whatever either list does. One list alone is returned as it is.</summary>
    public static IReadOnlyList<int>? Finest(IReadOnlyList<int>? one, IReadOnlyList<int>? other)
    {
        if (one is null || other is null)
        {
            return one ?? other;
        }

        var both = new Partition(one.Count);
        both.Merge(subject => (one[subject], other[subject]), _ => false, null);
        return both.Labels();
    }

    public void Merge(IReadOnlyList<int> labels) => Merge(subject => labels[subject], _ => false, null);

    /// <summary>Merges the subjects of one name, in any case.</summary>
    public void Merge(Func<int, string> nameOf, Func<string, bool> isBlank) =>
        Merge(nameOf, isBlank, StringComparer.OrdinalIgnoreCase);

    public void Merge(int one, int other)
    {
        int first = Root(one);
        int second = Root(other);
        _parents[Math.Max(first, second)] = Math.Min(first, second);
        IsDiscrete &= first == second;
    }

    /// <summary>For each subject, the first of its set.</summary>
    public int[] Labels() => [.. Enumerable.Range(0, count).Select(Root)];

    private void Merge<T>(Func<int, T> keyOf, Func<T, bool> isBlank, IEqualityComparer<T>? comparer)
        where T : notnull
    {
        var firsts = new Dictionary<T, int>(count, comparer);
        for (int subject = 0; subject < count; subject++)
        {
            T key = keyOf(subject);
            ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(firsts, key, out bool seen);
            if (!seen)
            {
                first = subject;
            }
            else if (!isBlank(key))
            {
                Merge(first, subject);
            }
        }
    }

    private int Root(int subject)
    {
        while (_parents[subject] != subject)
        {
            _parents[subject] = _parents[_parents[subject]];
            subject = _parents[subject];
        }

        return subject;
    }
}
