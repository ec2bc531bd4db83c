using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Penalties;
using SymTensorFast.Solvers;

namespace SymTensorFast.Forms.Terms;

/// <summary>
/// Approximates an array by a factorisation: power iterations with deflation, then a joint refinement of all terms.
/// </summary>
internal sealed class TermDecomposition(TermForm form, Buffer<double> target, Func<Arena, Iterate> newIterate) : Objective
{
    private static readonly StoppingRule Refinement = new(0.01, 100);

    public override double Rounding => 1e-14;

    public void Apply(Iterate iterate, Arena arena)
    {
        Evaluate(iterate);
        for (int component = 0; component < form.Components; component++)
        {
            using Arena.Scope scope = arena.Open();
            Span<Candidate> found = form.IsAlive(iterate, component) ? [] : form.Directions(iterate, 1, arena);
            if (!found.IsEmpty)
            {
                form.Plant(found[0].Descent >= found[^1].Descent ? found[0] : found[^1], iterate, component);
                Evaluate(iterate);
            }
        }

        new Fista(this, arena).Minimise(iterate, Lasso.None, Refinement);
    }

    public override Iterate NewIterate(Arena arena) => newIterate(arena);

    public override void Evaluate(Iterate iterate)
    {
        TensorPrimitives.Subtract(form.Expand(iterate), target, iterate.Gradient);
        iterate.Smooth = TensorPrimitives.SumOfSquares<double>(iterate.Gradient) / 2;
        iterate.IsExact = true;
        form.PullBack(iterate);
    }

    public override double TypicalCurvature(Iterate iterate) => Math.Pow(form.TypicalDerivative(iterate), 2);
}
