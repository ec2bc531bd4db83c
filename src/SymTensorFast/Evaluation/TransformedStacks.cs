using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Transforms;

namespace SymTensorFast.Evaluation;

/// <summary>
/// Some subjects' matrices after each transform that a procedure may choose. A transform learns nothing, so every fold and
/// permutation shares them. They are leased until this object is disposed.
/// </summary>
internal sealed class TransformedStacks : IDisposable
{
    private readonly List<TensorStack> _stacks = [];
    private readonly Stack<IDisposable> _held = [];

    public TransformedStacks(TensorStack stack, Transform transform, Worker worker)
    {
        try
        {
            Transform[] kinds = transform == Transform.Auto
                ? StackTransform.Suitable(stack, worker.Threads, worker.Cancellation)
                : [transform];
            foreach (Transform kind in kinds)
            {
                TensorStack transformed = StackTransform.Apply(stack, kind, worker.Threads, worker.Cancellation);
                _held.Push(transformed);
                _held.Push(transformed.Storage.Acquire());
                _stacks.Add(transformed);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The same subjects, once after each transform.</summary>
    public Dataset[] Versions(Dataset data) => [.. _stacks.Select(stack => data.With(stack))];

    public void Dispose()
    {
        while (_held.TryPop(out IDisposable? held))
        {
            held.Dispose();
        }
    }
}
