using SymTensorFast.Curvature;
using SymTensorFast.Execution;
using SymTensorFast.Losses;

namespace SymTensorFast.Solvers;

/// <summary>A training set with the summaries that make its fits fast. Threads may share one.</summary>
internal sealed record Problem(TrainingSet Training, CurvatureSample Sample)
{
    /// <summary>Its buffers last as long as the open scope of the worker's arena.</summary>
    public Loss CreateLoss(Worker worker) => new PassLoss(Training, worker);
}

/// <summary>What is fixed along a path of penalties.</summary>
internal readonly record struct Setting(int Rank, double Shrinkage, Solver Solver);
