using System.Collections;
using System.Globalization;

namespace SymTensorFast.IO;

/// <summary>Strings that are made when they are asked for, since a million ids are costly and seldom all wanted.</summary>
internal class LazyStrings(int count, Func<int, string> make) : IReadOnlyList<string>
{
    public int Count => count;

    public string this[int index] =>
        (uint)index < (uint)count ? make(index) : throw new ArgumentOutOfRangeException(nameof(index));

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, count).Select(make).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>"1", "2", "3": the names of things that have none.</summary>
internal sealed class Positions(int count) : LazyStrings(count, index => (index + 1).ToString(CultureInfo.InvariantCulture));
