using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Models;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;

namespace SymTensorFast.Forms;

/// <summary>
/// How parameters make the coefficients C: all that a fit knows of a method. One fit uses it, and it lasts as long as the
/// open scope of the arena that it was made with.
/// </summary>
internal abstract class Form(Layout layout, int outputs)
{
    private readonly ExplicitCurvature _explicit = new();

    public Layout Layout => layout;

    /// <summary>The entries of C, as one full array an output.</summary>
    public int FullLength => checked(outputs * layout.FullLength);

    public abstract int Parameters { get; }

    /// <summary>How many of the parameters a penalty acts on.</summary>
    public abstract int Loadings { get; }

    /// <summary>How many outer products C is the sum of. Each has a sign.</summary>
    public abstract int Terms { get; }

    /// <summary>The number of factors that can each be trapped at zero.</summary>
    public abstract int Components { get; }

    /// <summary>The power of the loadings that C grows with.</summary>
    public abstract int Degree { get; }

    public abstract Span<double> Factor(Iterate iterate, int component);

    /// <summary>The full C, valid until the next call.</summary>
    public abstract ReadOnlySpan<double> Expand(Iterate iterate);

    /// <summary>The chain rule: from the iterate's gradient in C to its slope in the parameters.</summary>
    public abstract void PullBack(Iterate iterate);

    /// <summary>Of the loss and the ridge term, in some parameters. It lasts as long as the open scope of the arena.</summary>
    public abstract Hessian Hessian(Iterate iterate, ReadOnlySpan<int> variables, HessianTerms terms, Arena arena);

    /// <summary>The same, in whichever shape is fastest to step with. It is valid until the next call.</summary>
    public virtual StepCurvature Curvature(Iterate iterate, ReadOnlySpan<int> variables, HessianTerms terms, Arena arena) =>
        _explicit.Of(Hessian(iterate, variables, terms, arena), arena);

    /// <summary>
    /// New components along which the objective falls, at each level with <see cref="Candidate.SupportRatio"/> of the entries
    /// of the level before. Their curvature is 1. They last as long as the open scope of the arena.
    /// </summary>
    public abstract Span<Candidate> Directions(Iterate iterate, int levels, Arena arena);

    /// <summary>The same, sought in the gradient after a <see cref="Whitener"/>; none if the form has no such search.</summary>
    public virtual Span<Candidate> WhitenedDirections(Iterate iterate, int levels, double[] whitener, Arena arena) => [];

    /// <summary>Each candidate's inner product with a subject's array.</summary>
    public abstract IPanelFeatures FeaturesOf(ReadOnlySpan<Candidate> candidates, Arena arena);

    /// <summary>Puts a candidate in the place of a zero component.</summary>
    public abstract void Plant(Candidate candidate, Iterate iterate, int component);

    /// <summary>Moves zero parameters to those whose C is nearest a full array, which it may overwrite.</summary>
    public abstract void Decompose(Buffer<double> target, Iterate iterate, Func<Arena, Iterate> newIterate, Arena arena);

    public abstract RegressionModel ToModel(ModelBasics basics, FittedEffects effects, Iterate iterate);

    /// <summary>Lists packed entries in rising order, and returns their number; or 0 for all.</summary>
    /// <param name="parameters">Those that may be non-zero.</param>
    /// <param name="forEverySlope">Whether to list what the slope of every parameter needs, and not only of those.</param>
    /// <param name="destination">Receives the entries.</param>
    /// <param name="arena">For scratch memory.</param>
    public virtual int Entries(ReadOnlySpan<bool> parameters, bool forEverySlope, Span<int> destination, Arena arena) => 0;

    /// <summary>Turns the full C into the coefficients of a loss.</summary>
    public virtual void Pack(ReadOnlySpan<double> full, Span<double> coefficients)
    {
        for (int output = 0; output < outputs; output++)
        {
            layout.Fold(full[(output * layout.FullLength)..], coefficients[(output * layout.PaddedLength)..]);
        }
    }

    /// <summary>Writes entries that are in the layout of a loss, and not weighed, as full arrays.</summary>
    public void Unpack(ReadOnlySpan<double> packed, Buffer<double> destination)
    {
        for (int output = 0; output < outputs; output++)
        {
            layout.Unpack(packed[(output * layout.PaddedLength)..], destination.Row(output, layout.FullLength));
        }
    }

    public bool IsAlive(Iterate iterate, int component) => Factor(iterate, component).ContainsAnyExcept(0);

    /// <summary>Multiplies C.</summary>
    public void Scale(Iterate iterate, double scale)
    {
        TensorPrimitives.Multiply<double>(iterate.Signs, scale < 0 ? -1 : 1, iterate.Signs);
        TensorPrimitives.Multiply<double>(iterate.Loadings, Math.Pow(Math.Abs(scale), 1.0 / Degree), iterate.Loadings);
    }

    /// <summary>The order of magnitude of C's derivative in a parameter.</summary>
    public double TypicalDerivative(Iterate iterate) =>
        Math.Pow(Math.Abs(TensorPrimitives.MaxMagnitude<double>(iterate.Parameters)), Degree - 1);
}
