using SymTensorFast.Execution;

namespace SymTensorFast.Problems;

/// <summary>
/// Keeps the first panels that are asked of it, for other outcomes whose own would be the same to the last bit.
/// </summary>
/// <param name="threads">How many fill them.</param>
internal sealed class PanelShelf(int threads) : IDisposable
{
    private readonly Worker _owner = new() { Threads = threads };
    private readonly Lock _lock = new();
    private (TrainingProblem Training, int[] Subjects, SubjectPanels Panels)? _kept;

    /// <summary>Null if these panels would differ from those that are kept.</summary>
    public SubjectPanels? TryLend(TrainingProblem training, int[] subjects, CancellationToken cancellation)
    {
        lock (_lock)
        {
            _owner.Cancellation = cancellation;
            _kept ??= (training, subjects, new SubjectPanels(training, subjects, _owner));
        }

        (TrainingProblem first, int[] order, SubjectPanels panels) = _kept.Value;
        bool isSame = training.Stack.Storage == first.Stack.Storage
            && training.Stack.Blocks.Starts.SequenceEqual(first.Stack.Blocks.Starts)
            && subjects.SequenceEqual(order)
            && subjects.All(subject => training.Stack.RowOf(subject) == first.Stack.RowOf(subject))
            && training.Moments.Spread == first.Moments.Spread
            && training.Moments.Mean.SequenceEqual(first.Moments.Mean);
        return isSame ? panels : null;
    }

    public void Dispose() => _owner.Dispose();
}
