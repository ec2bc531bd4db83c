using SymTensorFast.Curvature;
using SymTensorFast.Execution;
using SymTensorFast.Models;
using SymTensorFast.Solvers;
using SymTensorFast.Terms;

namespace SymTensorFast.Fitting;

/// <summary>CP and Tucker regression, and the symmetric method at a higher order or for several outputs.</summary>
internal sealed class TermFitter : Fitter
{
    private readonly TermSearch _search;

    public TermFitter(Problem problem, Setting setting, Worker worker)
        : base(problem, setting, worker)
    {
        var shape = new Factorisation(setting, problem.Training.Layout, problem.Training.Outcome.Outputs);
        var curvature = new SampledCurvature(problem.Training.Outcome, problem.Sample);
        Objective = new(problem.CreateLoss(worker), shape, setting.Shrinkage * problem.Training.RidgeUnit, worker);
        Iterate = Objective.NewIterate(Arena);
        _search = new TermSearch(Objective, curvature);
        Solver = SolverChoice.Create(setting, Objective, new TermHessian(Objective, curvature), Arena);
        Revival = new Revival(Objective, _search, Solver, Arena);
    }

    public override TermObjective Objective { get; }

    public override Iterate Iterate { get; }

    protected override ISolver Solver { get; }

    protected override Revival Revival { get; }

    public override RegressionModel ToModel(ModelBasics basics)
    {
        Coefficients(out double[] effects);
        return TermModels.Of(basics, effects, Objective, Iterate);
    }

    public override void Decompose(ReadOnlySpan<double> estimate)
    {
        using Arena.Scope scope = Arena.Open();
        Buffer<double> target = Arena.TakeDirty<double>(Iterate.Gradient.Length);
        Objective.Unpack(estimate, target);
        new TermDecomposition(Objective, target).Apply(_search, Iterate, Arena);
    }
}
