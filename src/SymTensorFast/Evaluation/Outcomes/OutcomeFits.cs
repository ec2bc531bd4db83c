using SymTensorFast.Execution;
using SymTensorFast.Jobs;
using SymTensorFast.Losses;
using SymTensorFast.Problems;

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
        int mostAtOnce = outcomes.Min(outcome => MemoryBudget.FitsAtOnce(outcome.Data));
        using var workspace = new Workspace();
        return workspace.Run(outcomes[0].Options.MaxThreads, FitAll, cancellation);

        Attempt<TunedFit>[] FitAll(Worker worker)
        {
            using var stacks = new TransformedStacks(stack, outcomes[0].Options.Transform, worker);
            int[][] groups = [.. Alike(outcomes).Where(group => group.Length > 1)];
            foreach (int[] group in groups)
            {
                FitTogether(group, stacks, worker);
            }

            int[] rest = [.. Enumerable.Range(0, fits.Length).Except(groups.SelectMany(group => group))];
            worker.For(rest.Length, (place, lane) => FitOne(rest[place], stacks, shelf: null, lane), mostAtOnce);
            return fits;
        }

        void FitTogether(int[] group, TransformedStacks stacks, Worker worker)
        {
            using var shelf = new PanelShelf(worker.Threads);
            (Dataset data, CrossValidationOptions options) = outcomes[group[0]];
            using var scheduler = PassScheduler.TryCreate(data.Matrices, options.LeastSharedLines);
            if (scheduler is not null)
            {
                scheduler.For(group.Length, Fit, worker, mostAtOnce);
            }
            else
            {
                worker.For(group.Length, Fit, mostAtOnce);
            }

            void Fit(int place, Worker lane) => FitOne(group[place], stacks, shelf, lane);
        }

        void FitOne(int index, TransformedStacks stacks, PanelShelf? shelf, Worker lane)
        {
            (Dataset data, CrossValidationOptions options) = outcomes[index];
            fits[index] = Attempt.Of(() => TunedFit.On(lane, stacks.Versions(data), options with { Shelf = shelf }));
            lock (turn)
            {
                done++;
                progress?.Report((double)done / fits.Length);
            }
        }
    }

    /// <summary>Groups of outcomes with the same subjects, which may have the same panels too.</summary>
    private static IEnumerable<int[]> Alike(IReadOnlyList<(Dataset Data, CrossValidationOptions Options)> outcomes) =>
        Enumerable.Range(0, outcomes.Count).GroupBy(
            index => Convert.ToHexString(Fingerprint.Of(print => print.Add<int>(Rows(outcomes[index].Data.Matrices)))),
            (_, group) => group.ToArray());

    private static int[] Rows(TensorStack stack) => [.. Enumerable.Range(0, stack.Subjects).Select(stack.RowOf)];
}
