using SymTensorFast.Transforms;

namespace SymTensorFast.Recurrence;

/// <summary>What a model means on some subjects: their scores and predictions, and its forward pattern.</summary>
/// <param name="Subjects">Its matrices are no longer to be read.</param>
/// <param name="Pattern">One full array an output.</param>
internal sealed record ModelReading(ScoredSubjects Subjects, double[][] Pattern)
{
    public static ModelReading Of(Dataset data, RegressionModel model, int maxThreads, CancellationToken cancellation)
    {
        // Both passes would otherwise decompose every matrix.
        using TensorStack transformed = StackTransform.Apply(data.Matrices, model.Transform, maxThreads, cancellation);
        using var workspace = new Workspace();
        return workspace.Run(
            maxThreads,
            worker =>
            {
                var scored = new ScoredSubjects(data.With(matrices: transformed), model, worker);
                return new ModelReading(scored, ForwardPattern.Full(scored, worker));
            },
            cancellation);
    }
}
