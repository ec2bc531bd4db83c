using SymTensorFast.Execution;

namespace SymTensorFast.Evaluation;

/// <summary>Fits several outcomes of one stack side by side. Each has the bits that it would have alone.</summary>
internal static class OutcomeFits
{
    /// <param name="stack">All subjects. Each outcome's matrices are a view of some.</param>
    /// <param name="outcomes">At least one, all with the same transform.</param>
    /// <param name="progress">Gets the share of the outcomes that are done.</param>
    /// <param name="cancellation">Checked at every pass over the data.</param>
    public static Attempt<TunedFit>[] Run(
        TensorStack stack, IReadOnlyList<(Dataset Data, CrossValidationOptions Options)> outcomes, IProgress<double>? progress,
        CancellationToken cancellation)
    {
        var fits = new Attempt<TunedFit>[outcomes.Count];
        var turn = new Lock();
        int done = 0;
        using var workspace = new Workspace();
        return workspace.Run(outcomes[0].Options.MaxThreads, FitAll, cancellation);

        Attempt<TunedFit>[] FitAll(Worker worker)
        {
            using var stacks = new TransformedStacks(stack, outcomes[0].Options.Transform, worker);
            int mostAtOnce = outcomes.Min(outcome => MemoryBudget.FitsAtOnce(outcome.Data));
            worker.For(fits.Length, (index, lane) => FitOne(index, stacks.Versions(outcomes[index].Data), lane), mostAtOnce);
            return fits;
        }

        void FitOne(int index, Dataset[] versions, Worker lane)
        {
            fits[index] = Attempt.Of(() => TunedFit.On(lane, versions, outcomes[index].Options));
            lock (turn)
            {
                done++;
                progress?.Report((double)done / fits.Length);
            }
        }
    }
}
