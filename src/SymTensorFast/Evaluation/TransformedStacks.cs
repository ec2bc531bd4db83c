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

    /// <summary>The subject that each row of the storage is.</summary>
    private readonly Dictionary<int, int> _subjects = [];

    public TransformedStacks(TensorStack stack, Transform transform, Worker worker)
    {
        for (int subject = 0; subject < stack.Subjects; subject++)
        {
            _subjects[stack.RowOf(subject)] = subject;
        }

        try
        {
            _held.Push(stack.Storage.Acquire());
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

    /// <summary>Some or all of the subjects, once after each transform.</summary>
    public Dataset[] Versions(Dataset data)
    {
        int[] subjects = [.. Enumerable.Range(0, data.Subjects).Select(subject => _subjects[data.Matrices.RowOf(subject)])];
        return [.. _stacks.Select(stack => data.With(stack.Select(subjects)))];
    }

    public void Dispose()
    {
        while (_held.TryPop(out IDisposable? held))
        {
            held.Dispose();
        }
    }
}
