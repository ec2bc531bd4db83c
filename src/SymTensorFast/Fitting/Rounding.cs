using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Losses;
using SymTensorFast.Problems;

namespace SymTensorFast.Fitting;

/// <summary>Decides how much of the data is copied to 16-bit panels, and gives the problems that read them.</summary>
internal static class Rounding
{
    /// <summary>Beside a quarter of the stack's own size, this much may go to a copy.</summary>
    private const long FreeBytes = 800L << 20;

    /// <summary>Below this share of the covariates-only loss, rounding to 16 bits may be a good part of what is left.</summary>
    public const double LeastLoss = 2e-4;

    /// <summary>
    /// The problem with a sample for curvature, from panels of all its subjects if those are wanted and fit in memory.
    /// </summary>
    /// <param name="problem">The subjects.</param>
    /// <param name="setting">Decides the size of the sample.</param>
    /// <param name="wantsAll">Whether passes would read the panels.</param>
    /// <param name="folds">A fold a subject, so that a fold can skip whole panels; or null.</param>
    /// <param name="worker">The panels last as long as the open scope of its arena.</param>
    public static TrainingProblem WithPanels(TrainingProblem problem, Setting setting, bool wantsAll, int[]? folds, Worker worker)
    {
        long stored = problem.Subjects * problem.Stack.Storage.RowBytes;
        int capacity = SubjectPanels.Capacity(Math.Min((stored / 4) + FreeBytes, setting.Options.SpareBytes), problem.Layout);
        int sampled = setting.SampledPanels(problem.Layout);
        int count = wantsAll && problem.Subjects <= capacity ? problem.Subjects : Math.Min(capacity, sampled * Panel.Lanes);

        int[] subjects = [.. Enumerable.Range(0, problem.Subjects)];
        new SeededRandom(0).Shuffle<int>(subjects);
        subjects = subjects[..Math.Min(count, subjects.Length)];
        // In rising order within a fold, so that what a pass looks up of each subject is near at hand.
        subjects = [.. subjects.OrderBy(subject => (folds?[subject], subject))];
        PanelShelf? shelf = (setting.Options as CrossValidationOptions)?.Shelf;
        SubjectPanels panels = shelf?.TryLend(problem, subjects, worker.Cancellation) ?? new(problem, subjects, worker);
        return problem with { Sample = PanelView.Of(panels).Sample(sampled) };
    }

    /// <summary>The same problem on its panels; null if they lack some subjects.</summary>
    public static TrainingProblem? TryRound(TrainingProblem problem, Worker worker) =>
        problem.Sample!.Panels.HoldsAll ? Round(problem, PanelView.Of(problem.Sample.Panels), worker) : null;

    /// <summary>A problem that reads its subjects from panels. It need not have moments yet.</summary>
    public static TrainingProblem Round(TrainingProblem problem, PanelView view, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        var pass = new PanelPass(view, problem.Subjects, problem.Layout, worker);
        double[] scores = new double[problem.Subjects];
        double[][] loadings = Array.ConvertAll(problem.Columns, column =>
        {
            double[] loading = new double[problem.Layout.PaddedLength];
            TensorPrimitives.Multiply<double>(column, problem.Weights, scores);
            pass.Sum(scores, loading);
            return loading;
        });
        double spread = view.Squares(problem.Weights) - problem.Layout.Squares(loadings[0]);
        return problem with { Rounded = view, Moments = Moments.WithoutConfounds(problem, loadings, spread) };
    }
}
