using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Losses;
using SymTensorFast.Penalties;

namespace SymTensorFast.Solvers;

/// <summary>How many values of each kind an iterate holds.</summary>
internal readonly record struct IterateSizes(
    int Parameters, int Loadings, int Signs, int Gradient, int Effects, int Own, int Predictors);

/// <summary>
/// A point, and the objective's value and derivatives there. It is one block of memory, so it is quick to save.
/// </summary>
internal sealed class Iterate
{
    private const int Scalars = 3;

    private readonly Buffer<double> _all;
    private readonly int _pointLength;

    public Iterate(IterateSizes sizes, Arena arena)
    {
        _pointLength = Scalars + sizes.Parameters + sizes.Signs + sizes.Effects + sizes.Own;
        _all = arena.Take<double>(checked(_pointLength + sizes.Parameters + sizes.Gradient + (2 * sizes.Predictors)));
        int used = Scalars;
        Parameters = Next(sizes.Parameters);
        Loadings = Parameters.Slice(0, sizes.Loadings);
        Signs = Next(sizes.Signs);
        Linear = new LinearState(Next(sizes.Effects), Next(sizes.Own), Next(sizes.Predictors), Next(sizes.Predictors));
        Slope = Next(sizes.Parameters);
        Gradient = Next(sizes.Gradient);

        Buffer<double> Next(int length)
        {
            used += length;
            return _all.Slice(used - length, length);
        }
    }

    /// <summary>The factors, one component after another.</summary>
    public Buffer<double> Parameters { get; }

    /// <summary>The parameters that a penalty acts on, which come first.</summary>
    public Buffer<double> Loadings { get; }

    /// <summary>What each component is multiplied by: +1 or -1, unless its form or solver says otherwise.</summary>
    public Buffer<double> Signs { get; }

    public LinearState Linear { get; }

    /// <summary>The derivative of <see cref="Smooth"/> in the parameters.</summary>
    public Buffer<double> Slope { get; }

    /// <summary>The derivative of <see cref="Smooth"/> in the full array of coefficients.</summary>
    public Buffer<double> Gradient { get; }

    /// <summary>The objective without its penalty.</summary>
    public ref double Smooth => ref _all[0];

    /// <summary>False if the derivatives are only close; see <see cref="Loss.Evaluate"/>.</summary>
    public bool IsExact
    {
        get => _all[1] != 0;
        set => _all[1] = value ? 1 : 0;
    }

    /// <summary>True if the derivatives are known only on a working set, and the slope is zero elsewhere.</summary>
    public bool IsNarrow
    {
        get => _all[2] != 0;
        set => _all[2] = value ? 1 : 0;
    }

    public Span<double> State => _all;

    public int NonZeros => Loadings.Length - Loadings.Span.Count(0);

    public void CopyFrom(Iterate other) => other.State.CopyTo(State);

    /// <summary>Copies just enough to compute the rest.</summary>
    public void CopyPointFrom(Iterate other) => other.State[.._pointLength].CopyTo(State);

    public double Value(Penalty penalty) => Smooth + penalty.Value(Loadings);

    /// <summary>The penalty's weight on every parameter. It lasts as long as the open scope of the arena.</summary>
    public Span<double> Weights(Penalty penalty, Arena arena)
    {
        Span<double> weights = arena.Take<double>(Parameters.Length);
        penalty.Weights(Loadings, weights[..Loadings.Length]);
        return weights;
    }

    /// <summary>The largest violation of the optimality conditions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Violation(Penalty penalty, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        ReadOnlySpan<double> weights = Weights(penalty, arena);
        double worst = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            worst = Math.Max(worst, Penalty.Violation(Parameters[i], Slope[i], weights[i]));
        }

        return worst;
    }
}
