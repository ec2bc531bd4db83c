using SymTensorFast.Curvature;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Losses;

namespace SymTensorFast.Solvers;

/// <summary>What <see cref="Solver.Auto"/> stands for, and how large a sample of subjects each solver needs.</summary>
internal static class SolverChoice
{
    /// <summary>Newton is the faster as long as a step can move most of the non-zero parameters at once.</summary>
    private const int MostNewtonParameters = 2 * ProximalNewton.MostVariables;

    /// <summary>Its Hessian takes a product for every pair of a Tucker core's entries.</summary>
    private const int MostNewtonCore = 128;

    public static ISolver Create(Setting setting, FactorObjective objective, IHessian hessian, Arena arena) =>
        Resolve(setting, objective.Loss.Training.Layout) switch
        {
            Solver.Newton => new ProximalNewton(objective, hessian, arena),
            Solver.Paper => new PaperSolver(objective, arena),
            _ => new Fista(objective, arena),
        };

    /// <summary>The subjects to take curvature from, for the setting of the least rank.</summary>
    public static int[] Sample(Setting setting, TrainingSet training) =>
        SubjectPanels.Choose(training.Subjects, Resolve(setting, training.Layout) == Solver.Fista ? 512 : 4096, training.Layout);

    private static Solver Resolve(Setting setting, Layout layout)
    {
        int[] ranks = setting.RanksFor(layout);
        int modes = setting.Options.Method == Method.Symmetric ? 1 : layout.Order;
        bool isSmall = ranks.Zip(layout.Dimensions, (rank, size) => (long)rank * size).Take(modes).Sum() <= MostNewtonParameters
            && (setting.Options.Method != Method.Tucker
                || ranks.Aggregate(1, (product, rank) => product * rank) <= MostNewtonCore);
        return setting.Options.Solver != Solver.Auto ? setting.Options.Solver : isSmall ? Solver.Newton : Solver.Fista;
    }
}
