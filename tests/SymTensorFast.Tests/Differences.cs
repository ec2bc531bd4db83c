using SymTensorFast.Execution;
using SymTensorFast.Solvers;

namespace SymTensorFast.Tests;

internal static class Differences
{
    /// <summary>The central difference, in one parameter, of anything that an evaluation gives.</summary>
    public static double[] Of(Objective objective, Iterate iterate, int parameter, Func<Iterate, double[]> measure, Arena arena)
    {
        const double Step = 1e-5;
        using Arena.Scope scope = arena.Open();
        Iterate moved = objective.NewIterate(arena);
        double[][] ends = [.. new[] { Step, -Step }.Select(step =>
        {
            moved.CopyPointFrom(iterate);
            moved.Parameters[parameter] += step;
            objective.Evaluate(moved);
            objective.Refine(moved);
            return measure(moved);
        })];
        return [.. ends[0].Zip(ends[1], (up, down) => (up - down) / (2 * Step))];
    }
}
