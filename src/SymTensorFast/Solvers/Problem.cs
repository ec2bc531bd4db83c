using SymTensorFast.Curvature;
using SymTensorFast.Execution;
using SymTensorFast.Losses;

namespace SymTensorFast.Solvers;

/// <summary>A training set with the summaries that make its fits fast. Threads may share one.</summary>
internal sealed record Problem(TrainingSet Training, CurvatureSample Sample)
{
    private (GramMatrix Matrix, double[] FirstGradient)? Gram { get; init; }

    /// <summary>A problem with a sample of its own, which lasts as long as the open scope of the worker's arena.</summary>
    public static Problem Of(TrainingSet training, int[] sample, Worker worker) =>
        new(training, new CurvatureSample(new SubjectPanels(training, sample, worker), subject => subject));

    /// <summary>The same Gaussian problem, whose loss no longer reads the subjects.</summary>
    public Problem WithGram(GramMatrix gram, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        double[] gradient = new double[Training.Moments.Mean.Length];
        CreateLoss(worker)
            .Evaluate(worker.Arena.Take<double>(gradient.Length), [.. Training.Outcome.NullEffects], default, gradient);
        return this with { Gram = (gram, gradient) };
    }

    /// <summary>Its buffers last as long as the open scope of the worker's arena.</summary>
    public Loss CreateLoss(Worker worker) => Gram is var (matrix, gradient)
        ? new GramLoss(Training, matrix, gradient, worker.Arena)
        : Training.Outcome.Outputs > 1 ? new JointLoss(Training, worker) : new PassLoss(Training, worker);
}
