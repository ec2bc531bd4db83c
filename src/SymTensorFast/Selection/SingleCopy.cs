using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Problems;

namespace SymTensorFast.Selection;

/// <summary>
/// One centred copy of the matrices in single precision, for all folds to share. Their passes then read half the bytes.
/// Folds only rank settings, and the final fit reads the matrices as given.
/// </summary>
internal static unsafe class SingleCopy
{
    private const long MostBytes = 256 << 20;

    /// <summary>The caller disposes its stack. Null if it gains nothing, is too large, or lacks the accuracy or range.</summary>
    public static TrainingProblem? TryCreate(TrainingProblem training, double tolerance, Worker worker)
    {
        TensorStack stack = training.Stack;
        if (stack.Precision == Precision.Single
            || stack.Subjects * stack.Layout.RowBytes(Precision.Single) > MostBytes
            || tolerance < 0.01
            || training.Moments.Spread is < 1e-20 or > 1e20
            || training.NullLoss is < 1e-20 or > 1e20)
        {
            return null;
        }

        var copy = TensorStack.Create(stack.Subjects, stack.Layout, Precision.Single);
        double[] mean = training.Moments.Mean;
        worker.For(stack.Subjects, (subject, _) =>
        {
            SubjectRows.Centre(stack, subject, mean, 1, new Span<float>(copy.Storage.Row(subject), mean.Length), float.NaN);
            copy.Storage.Incomplete[subject] = stack.IsIncomplete(subject);
        });
        return training with
        {
            Stack = copy,
            Moments = new Moments([new double[mean.Length], .. training.Moments.Loadings[1..]], training.Moments.Spread),
        };
    }
}
