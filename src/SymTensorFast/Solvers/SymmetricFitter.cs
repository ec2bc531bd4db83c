using SymTensorFast.Curvature;
using SymTensorFast.Execution;
using SymTensorFast.Models;

namespace SymTensorFast.Solvers;

/// <summary>The symmetric method on matrices, for one response.</summary>
internal sealed class SymmetricFitter : Fitter
{
    private readonly Arena _arena;

    public SymmetricFitter(Problem problem, Setting setting, Worker worker)
        : base(problem, setting)
    {
        _arena = worker.Arena;
        Objective = new(problem.CreateLoss(worker), setting.Rank, setting.Shrinkage * problem.Training.RidgeUnit, worker);
        Iterate = Objective.NewIterate(_arena);
        var curvature = new SampledCurvature(problem.Training.Outcome, problem.Sample);
        Solver = SolverChoice.Create(setting.Solver, Objective, problem, _arena);
        Revival = new Revival(Objective, new ComponentSearch(Objective, curvature), Solver, _arena);
    }

    public override SymmetricObjective Objective { get; }

    public override Iterate Iterate { get; }

    protected override ISolver Solver { get; }

    protected override Revival Revival { get; }

    public override void StartSpectral() => SpectralStart.Apply(Objective, Iterate, _arena);

    public override RegressionModel ToModel(ModelBasics basics) =>
        Components.Symmetric(basics, FittedEffects(), Iterate.Parameters, Iterate.Signs);
}
