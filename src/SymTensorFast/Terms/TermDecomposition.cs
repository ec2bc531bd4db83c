using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Solvers;

namespace SymTensorFast.Terms;

/// <summary>
/// Approximates an array by a factorisation: power iterations with deflation, then a joint refinement of all terms.
/// </summary>
internal sealed class TermDecomposition(TermObjective objective, Buffer<double> target) : Objective
{
    private static readonly StoppingRule Refinement = new(0.01, 100);

    public override double Rounding => 1e-14;

    /// <summary>Sets the iterate's factors. It is not evaluated.</summary>
    public void Apply(TermSearch search, Iterate iterate, Arena arena)
    {
        objective.Reset(iterate);
        Evaluate(iterate);
        for (int component = 0; component < objective.Rank; component++)
        {
            using Arena.Scope scope = arena.Open();
            if (!objective.Factor(iterate, component).ContainsAnyExcept(0)
                && search.Directions(iterate, 1, arena) is [_, ..] found)
            {
                search.Plant(found[0].Descent >= found[^1].Descent ? found[0] : found[^1], iterate, component);
                Evaluate(iterate);
            }
        }

        new Fista(this, arena).Minimise(iterate, 0, Refinement);
        iterate.Caution = 0;
    }

    public override Iterate NewIterate(Arena arena) => objective.NewIterate(arena);

    public override void Evaluate(Iterate iterate)
    {
        TensorPrimitives.Subtract(objective.Expand(iterate), target, iterate.Gradient);
        (iterate.Smooth, iterate.IsExact) = (TensorPrimitives.SumOfSquares<double>(iterate.Gradient) / 2, true);
        objective.PullBack(iterate);
    }

    public override double TypicalCurvature(Iterate iterate) => Math.Pow(objective.TypicalDerivative(iterate), 2);
}
