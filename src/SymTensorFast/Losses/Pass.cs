using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Problems;

namespace SymTensorFast.Losses;

/// <summary>Turns a subject's ⟨C, X⟩ into its weight in the gradient. Called from many threads.</summary>
internal interface IScorer
{
    double Score(int subject, double predictor);
}

/// <summary>
/// One read of the subjects' matrices: coefficients to predictors, predictors to scores, and scores to the gradient.
/// </summary>
internal abstract unsafe class Pass(int subjects, int length, Worker worker) : IScorer
{
    private double* _givenScores;

    protected int Subjects => subjects;

    /// <summary>Of a padded packed row.</summary>
    protected int Length => length;

    protected Worker Worker => worker;

    /// <summary>Over a problem's own subjects. Its buffers last as long as the open scope of the worker's arena.</summary>
    public static Pass Over(TrainingProblem problem, Worker worker) => Over(problem.Stack, problem.Rounded, problem, worker);

    /// <summary>Over any subjects in the form of a problem's, with their panels if it reads panels.</summary>
    public static Pass Over(TensorStack stack, PanelView? rounded, TrainingProblem problem, Worker worker) => rounded is null
        ? StackPass.Create(stack, problem.Moments.Mean, worker)
        : new PanelPass(rounded, stack.Subjects, stack.Layout, worker);

    /// <summary>
    /// predictors[i] = row i · coefficients; and unless it is empty, gradient = Σ scorer(i, predictors[i]) × row i.
    /// </summary>
    /// <remarks>If some entries are listed, the gradient need only be right in those.</remarks>
    public abstract void Run(
        ReadOnlySpan<double> coefficients, IScorer? scorer, Span<double> predictors, Span<double> gradient,
        ReadOnlySpan<int> entries = default);

    /// <summary>predictors[k, i] = coefficients[k] · matrix i, for several outputs or models.</summary>
    public void Predict(ReadOnlySpan<double> coefficients, Span<double> predictors)
    {
        for (int row = 0; row < coefficients.Length / length; row++)
        {
            Run(coefficients.Slice(row * length, length), null, predictors.Slice(row * subjects, subjects), []);
        }
    }

    /// <summary>sums[k] = Σ scores[k, i] × matrix i.</summary>
    public void Sum(ReadOnlySpan<double> scores, Span<double> sums, ReadOnlySpan<int> entries = default)
    {
        using Arena.Scope scope = worker.Arena.Open();
        Span<double> zeros = worker.Arena.Take<double>(length);
        Span<double> unused = worker.Arena.TakeDirty<double>(subjects);
        for (int row = 0; row < sums.Length / length; row++)
        {
            fixed (double* given = scores.Slice(row * subjects, subjects))
            {
                _givenScores = given;
                Run(zeros, this, unused, sums.Slice(row * length, length), entries);
            }
        }
    }

    double IScorer.Score(int subject, double predictor) => _givenScores[subject];

    /// <summary>Among ranks, gives each the others' predictors, and its scorer a sight of them all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void Gather(Blocks blocks, IScorer? scorer, Span<double> predictors)
    {
        blocks.Gather(predictors);
        for (int subject = 0; subject < predictors.Length && blocks.AreShared && scorer is not null; subject++)
        {
            scorer.Score(subject, predictors[subject]);
        }
    }
}
