using SymTensorFast.Execution;

namespace SymTensorFast.Solvers;

/// <summary>
/// A point, and the objective's value and derivatives there. It is one block of memory, so it is quick to save.
/// </summary>
internal sealed class Iterate
{
    private const int Scalars = 3;

    private readonly Buffer<double> _all;

    public Iterate(int parameters, int components, int effects, int gradient, int predictors, Arena arena)
    {
        _all = arena.Take<double>(checked(Scalars + (2 * parameters) + components + effects + gradient + predictors));
        int used = Scalars;
        (Parameters, Penalised) = (Next(parameters), parameters);
        Signs = Next(components);
        Effects = Next(effects);
        PointLength = used;
        Slope = Next(parameters);
        Gradient = Next(gradient);
        Predictors = Next(predictors);

        Buffer<double> Next(int length) => _all.Slice((used += length) - length, length);
    }

    /// <summary>The factors, one component after another.</summary>
    public Buffer<double> Parameters { get; }

    /// <summary>The parameters from this one on are left out of the L1 norm.</summary>
    public int Penalised { get; init; }

    /// <summary>What each component is multiplied by: +1 or -1, unless its objective or solver says otherwise.</summary>
    public Buffer<double> Signs { get; }

    public Buffer<double> Effects { get; }

    /// <summary>The derivative of <see cref="Smooth"/> in the parameters.</summary>
    public Buffer<double> Slope { get; }

    /// <summary>The derivative of <see cref="Smooth"/> in the coefficients.</summary>
    public Buffer<double> Gradient { get; }

    public Buffer<double> Predictors { get; }

    /// <summary>The objective without its L1 penalty.</summary>
    public ref double Smooth => ref _all[0];

    /// <summary>How far the solver last trusted its model, for its next run; 0 if it has not run.</summary>
    public ref double Caution => ref _all[1];

    /// <summary>False if the derivatives are only close; see <see cref="Losses.Loss.Evaluate"/>.</summary>
    public bool IsExact
    {
        get => _all[2] != 0;
        set => _all[2] = value ? 1 : 0;
    }

    /// <summary>Everything. Its first <see cref="PointLength"/> values are enough to compute the rest.</summary>
    public Span<double> State => _all;

    public int PointLength { get; }

    public void CopyFrom(Iterate other) => other.State.CopyTo(State);

    public void CopyPointFrom(Iterate other) => other.State[..PointLength].CopyTo(State);
}
