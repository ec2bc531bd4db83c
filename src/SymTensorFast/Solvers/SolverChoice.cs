using SymTensorFast.Curvature;
using SymTensorFast.Execution;
using SymTensorFast.Losses;

namespace SymTensorFast.Solvers;

/// <summary>What <see cref="Solver.Auto"/> stands for, and how large a sample of subjects each solver needs.</summary>
internal static class SolverChoice
{
    /// <summary>Newton is the faster as long as a step can move most of the non-zero parameters at once.</summary>
    private const int MostNewtonParameters = 2 * ProximalNewton.MostVariables;

    public static Solver Resolve(Solver solver, int rank, int regions) =>
        solver != Solver.Auto ? solver : rank * regions <= MostNewtonParameters ? Solver.Newton : Solver.Fista;

    public static ISolver Create(Solver solver, SymmetricObjective objective, Problem problem, Arena arena) =>
        Resolve(solver, objective.Rank, objective.Regions) == Solver.Newton
            ? new ProximalNewton(objective, new SymmetricHessian(objective, new SampledCurvature(problem.Training.Outcome, problem.Sample)), arena)
            : new Fista(objective, arena);

    /// <summary>The subjects to take curvature from, for the setting of the least rank.</summary>
    public static int[] Sample(Setting setting, TrainingSet training) => SubjectPanels.Choose(
        training.Subjects, Resolve(setting.Solver, setting.Rank, training.Regions) == Solver.Newton ? 4096 : 512, training.Layout);
}
