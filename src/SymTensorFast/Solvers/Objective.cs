using SymTensorFast.Execution;

namespace SymTensorFast.Solvers;

/// <summary>A smooth function of some parameters, to which a solver adds a penalty.</summary>
internal abstract class Objective
{
    /// <summary>The relative rounding error of a value.</summary>
    public abstract double Rounding { get; }

    public abstract Iterate NewIterate(Arena arena);

    /// <summary>Computes the value and the derivatives at the iterate's point.</summary>
    public abstract void Evaluate(Iterate iterate);

    /// <summary>The order of magnitude of the second derivative near a point.</summary>
    public abstract double TypicalCurvature(Iterate iterate);

    /// <summary>Makes the derivatives exact. False if they already were.</summary>
    public bool Refine(Iterate iterate)
    {
        if (iterate.IsExact)
        {
            return false;
        }

        Evaluate(iterate);
        iterate.IsExact = true;
        return true;
    }
}
