using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Collects subjects in memory.</summary>
internal sealed class StackSink(string path, int capacity, Precision precision) : ISubjectSink, IDisposable
{
    private TensorStack? _stack;
    private int _count;

    public void Start(Layout layout)
    {
        Dispose();
        try
        {
            _stack = TensorStack.Create(capacity, layout, precision);
            _count = 0;
        }
        catch (InputException refusal)
        {
            throw Refuse.File(path, refusal.Message, refusal.Problem);
        }
    }

    public void Add(int position, ReadOnlySpan<double> packed) => _stack!.SetPacked(_count++, packed, allowMissing: true);

    public SubjectMatrices Finish(ReadReport report)
    {
        TensorStack stack = _stack!;
        _stack = null;
        return new SubjectMatrices(stack, _count == capacity ? stack : stack.Select([.. Enumerable.Range(0, _count)]), report);
    }

    public void Dispose() => _stack?.Dispose();
}
