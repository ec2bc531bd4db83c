using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Solvers;

namespace SymTensorFast.Starts;

/// <summary>Normal factors, scaled to move the predictors by about as much as there is to explain.</summary>
internal sealed class RandomStart(long seed) : IStart
{
    public void Place(ModelObjective objective, Iterate iterate, Arena arena)
    {
        var random = new SeededRandom(seed, stream: -1);
        foreach (ref double parameter in iterate.Parameters.Span)
        {
            parameter = random.NextNormal();
        }

        foreach (ref double sign in iterate.Signs.Span)
        {
            sign = random.Next(2) == 0 ? 1 : -1;
        }

        double curvature = objective.CurvatureAlong(iterate, arena);
        objective.Form.Scale(iterate, curvature > 0 ? Math.Sqrt(objective.Loss.Problem.NullLoss / curvature) : 0);
    }
}
