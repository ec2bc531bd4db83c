using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Losses;
using SymTensorFast.Solvers;

namespace SymTensorFast.Starts;

/// <summary>A decomposition of a ridge estimate, scaled by one Newton step.</summary>
internal sealed class SpectralStart : IStart
{
    private static readonly StoppingRule Rough = new(Tolerance: 0.03, MaxIterations: 30);

    public void Place(ModelObjective objective, Iterate iterate, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Loss loss = objective.Loss;
        Span<double> gradient = arena.TakeDirty<double>(loss.Length);
        Span<double> estimate = arena.Take<double>(loss.Length);
        loss.Evaluate(estimate, iterate.Linear, gradient);
        new RidgeSolver(loss, arena).Step(gradient, [], loss.Problem.Moments.Spread / loss.Problem.Subjects, Rough, estimate);
        objective.Decompose(estimate, iterate, arena);

        double curvature = objective.CurvatureAlong(iterate, arena);
        double slope = TensorPrimitives.Dot(objective.Compose(iterate), gradient);
        objective.Form.Scale(iterate, curvature > 0 ? -slope / curvature : 0);
    }
}
