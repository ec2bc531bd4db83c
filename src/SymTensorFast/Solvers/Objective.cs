using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;

namespace SymTensorFast.Solvers;

/// <summary>A smooth function of some parameters, to which a solver adds the penalty times their L1 norm.</summary>
internal abstract class Objective
{
    /// <summary>The relative rounding error of a value.</summary>
    public abstract double Rounding { get; }

    public abstract Iterate NewIterate(Arena arena);

    /// <summary>Computes the value and the derivatives at the iterate's point.</summary>
    public abstract void Evaluate(Iterate iterate);

    /// <summary>The order of magnitude of the second derivative near a point.</summary>
    public abstract double TypicalCurvature(Iterate iterate);

    public static double Value(Iterate iterate, double penalty) =>
        iterate.Smooth + (penalty * TensorPrimitives.SumOfMagnitudes<double>(iterate.Parameters.Span[..iterate.Penalised]));

    /// <summary>The largest violation of the optimality conditions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Violation(Iterate iterate, double penalty)
    {
        ReadOnlySpan<double> parameters = iterate.Parameters, slope = iterate.Slope;
        double worst = 0;
        for (int i = 0; i < parameters.Length; i++)
        {
            worst = Math.Max(worst, Violation(parameters[i], slope[i], i < iterate.Penalised ? penalty : 0));
        }

        return worst;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Violation(double parameter, double slope, double penalty) =>
        parameter == 0 ? Math.Abs(slope) - penalty : Math.Abs(slope + Math.CopySign(penalty, parameter));

    /// <summary>Makes the derivatives exact. False if they already were.</summary>
    public bool Refine(Iterate iterate)
    {
        if (iterate.IsExact)
        {
            return false;
        }

        Evaluate(iterate);
        return iterate.IsExact = true;
    }
}
