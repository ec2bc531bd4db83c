using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Takes subjects one at a time, in order.</summary>
internal interface ISubjectSink
{
    /// <summary>Called before the first subject, and again if the reading starts over with a better plan.</summary>
    void Start(Layout layout);

    /// <param name="position">The subject's position among those that were asked for.</param>
    /// <param name="packed">Its triangle, with NaN for missing entries.</param>
    void Add(int position, ReadOnlySpan<double> packed);
}
