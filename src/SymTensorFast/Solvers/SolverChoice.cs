using SymTensorFast.Curvature;

namespace SymTensorFast.Solvers;

/// <summary>What <see cref="Solver.Auto"/> stands for, and how large a sample of subjects each solver needs.</summary>
internal static class SolverChoice
{
    /// <summary>Beyond this many parameters a Hessian costs more than the passes that it saves.</summary>
    private const int MostNewtonParameters = 1500;

    public static Solver Resolve(Solver solver, int rank, int regions) =>
        solver != Solver.Auto ? solver : rank * regions <= MostNewtonParameters ? Solver.Newton : Solver.Fista;

    public static int[] Sample(Solver solver, int leastRank, int subjects, int regions) =>
        SubjectPanels.Choose(subjects, Resolve(solver, leastRank, regions) == Solver.Newton ? 4096 : 512, regions);
}
