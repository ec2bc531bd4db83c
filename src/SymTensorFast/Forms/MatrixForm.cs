using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Models;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;

namespace SymTensorFast.Forms;

/// <summary>
/// The symmetric method on matrices, for one output: C = Σ sign × factor × factorᵀ. It has code of its own for speed.
/// </summary>
internal sealed class MatrixForm(Layout layout, int rank, Arena owner) : Form(layout, outputs: 1)
{
    private const int PowerSteps = 8;

    /// <summary>With so many variables, forming the Hessian costs more than the sweeps that it would serve.</summary>
    private const int FactoredFrom = 128;

    private readonly FactoredCurvature _factored = new();
    private readonly int _regions = layout.Dimensions[0];
    private readonly Buffer<double> _matrix = owner.TakeDirty<double>(layout.FullLength);
    private readonly Buffer<double> _signed = owner.TakeDirty<double>(rank * layout.Dimensions[0]);
    private readonly FactorProducts _products = new();

    public override int Parameters => rank * _regions;

    public override int Loadings => Parameters;

    public override int Terms => rank;

    public override int Components => rank;

    public override int Degree => 2;

    public override Span<double> Factor(Iterate iterate, int component) => iterate.Parameters.Row(component, _regions);

    public override ReadOnlySpan<double> Expand(Iterate iterate)
    {
        LinearAlgebraBackend.Current.Multiply(
            Signed(iterate, 1), true, iterate.Parameters, false, _regions, _regions, rank, _matrix);
        return _matrix;
    }

    public override void Pack(ReadOnlySpan<double> full, Span<double> coefficients) =>
        Triangle.PackDoubled(full, _regions, coefficients);

    public override void PullBack(Iterate iterate) =>
        LinearAlgebraBackend.Current.Multiply(
            Signed(iterate, 2), false, iterate.Gradient, false, rank, _regions, _regions, iterate.Slope);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Entries(ReadOnlySpan<bool> parameters, bool forEverySlope, Span<int> destination, Arena arena)
    {
        using Arena.Scope scope = arena.Open();

        // One bit a component. At a higher rank, components share bits, which only adds entries.
        Span<ulong> components = arena.Take<ulong>(_regions);
        for (int i = 0; i < parameters.Length; i++)
        {
            components[i % _regions] |= parameters[i] ? 1UL << (i / _regions) : 0;
        }

        int count = 0;
        for (int row = 0; row < _regions; row++)
        {
            for (int column = 0; column <= row && (forEverySlope || components[row] != 0); column++)
            {
                ulong reached = forEverySlope ? components[row] | components[column] : components[row] & components[column];
                destination[count] = Triangle.Length(row) + column;
                count += reached != 0 ? 1 : 0;
            }
        }

        return count;
    }

    public override Hessian Hessian(Iterate iterate, ReadOnlySpan<int> variables, HessianTerms terms, Arena arena)
    {
        (double gradient, double ridge, double unit) = SetFeatures(iterate, variables, terms, arena);
        PaddedSquare matrix = terms.Sample.Compute(_products, iterate.Linear.Curvatures, arena);
        var rest = new MatrixHessian(matrix, variables, rank, _regions, arena);
        rest.AddGradientTerm(iterate, gradient);
        if (ridge > 0)
        {
            rest.AddRidgeTerm(_signed, (float)ridge, arena);
        }

        return new Hessian(matrix, unit);
    }

    public override StepCurvature Curvature(Iterate iterate, ReadOnlySpan<int> variables, HessianTerms terms, Arena arena)
    {
        if (variables.Length < FactoredFrom + (terms.Sample.Lanes / 16))
        {
            return base.Curvature(iterate, variables, terms, arena);
        }

        (double, double, double) scales = SetFeatures(iterate, variables, terms, arena);
        FeatureRows rows = terms.Sample.Rows(_products, iterate.Linear.Curvatures, int.MaxValue, arena);
        return _factored.Of(rows, iterate, _signed, variables, scales, arena);
    }

    public override Span<Candidate> Directions(Iterate iterate, int levels, Arena arena) =>
        Directions(iterate.Gradient, iterate, levels, arena);

    public override Span<Candidate> WhitenedDirections(Iterate iterate, int levels, double[] whitener, Arena arena)
    {
        Buffer<double> guide = arena.TakeDirty<double>(Layout.FullLength);
        LinearAlgebraBackend.Current.Multiply(whitener, false, iterate.Gradient, false, _regions, _regions, _regions, _matrix);
        LinearAlgebraBackend.Current.Multiply(_matrix, false, whitener, false, _regions, _regions, _regions, guide);
        for (int region = 0; region < _regions; region++)
        {
            guide[region * (_regions + 1)] = 0;
        }

        return Directions(guide, iterate, levels, arena);
    }

    public override IPanelFeatures FeaturesOf(ReadOnlySpan<Candidate> candidates, Arena arena)
    {
        Buffer<double> vectors = arena.TakeDirty<double>(candidates.Length * _regions);
        for (int i = 0; i < candidates.Length; i++)
        {
            candidates[i].Vector.Span.CopyTo(vectors.Row(i, _regions));
        }

        _products.SetQuadraticForms(vectors, _regions, arena);
        return _products;
    }

    public override void Plant(Candidate candidate, Iterate iterate, int component)
    {
        TensorPrimitives.Multiply(candidate.Vector, candidate.Norm, Factor(iterate, component));
        iterate.Signs[component] = candidate.Sign;
    }

    public override void Decompose(Buffer<double> target, Iterate iterate, Func<Arena, Iterate> newIterate, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> values = arena.TakeDirty<double>(_regions);
        LinearAlgebraBackend.Current.SymmetricEigen(target, _regions, values);
        int low = 0;
        int high = _regions - 1;
        for (int r = 0; r < rank; r++)
        {
            int k = -values[low] > values[high] ? low++ : high--;
            iterate.Signs[r] = values[k] < 0 ? -1 : 1;
            TensorPrimitives.Multiply(target.Row(k, _regions), Math.Sqrt(Math.Abs(values[k])), Factor(iterate, r));
        }
    }

    public override RegressionModel ToModel(ModelBasics basics, FittedEffects effects, Iterate iterate) =>
        Models.Components.Symmetric(basics, Effects.Of(effects.Linear), iterate.Parameters, iterate.Signs);

    /// <summary>Iterates on scale × matrix, keeping the largest entries.</summary>
    private static void Truncate(Buffer<double> matrix, double scale, int support, Span<double> vector, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> image = arena.TakeDirty<double>(vector.Length);
        bool isAlive = support < vector.Length;
        for (int step = 0; step < PowerSteps && isAlive; step++)
        {
            Multilinear.ContractAxis(matrix, vector, vector.Length, image);
            TensorPrimitives.Multiply(image, scale, image);

            // The shift keeps the other end of the spectrum from taking over.
            TensorPrimitives.MultiplyAdd(vector, 0.3, image, image);
            isAlive = Candidate.TryKeepLargest(image, support, vector, arena);
        }
    }

    /// <summary>Truncated power iterations, from both ends of the spectrum of the gradient, or of what stands for it.</summary>
    private Span<Candidate> Directions(Buffer<double> guide, Iterate iterate, int levels, Arena arena)
    {
        Span<Candidate> candidates = arena.TakeDirty<Candidate>(2 * levels);
        Buffer<double> vectors = arena.TakeDirty<double>(2 * levels * _regions);
        using Arena.Scope scope = arena.Open();
        Buffer<double> ends = arena.TakeDirty<double>(2 * _regions);
        Span<double> image = arena.TakeDirty<double>(_regions);
        double radius = Lanczos.Extremes(guide, ends.Row(0, _regions), ends.Row(1, _regions), arena);
        int count = 0;
        int support = _regions;
        for (int level = 0; level < levels && radius > 0; level++)
        {
            for (int end = 0; end < 2; end++)
            {
                double sign = end == 0 ? 1 : -1;
                Span<double> vector = ends.Row(end, _regions);
                Truncate(guide, -sign / radius, support, vector, arena);
                Multilinear.ContractAxis(iterate.Gradient, vector, _regions, image);
                if (-sign * TensorPrimitives.Dot<double>(image, vector) is > 0 and double descent)
                {
                    Buffer<double> kept = vectors.Slice(count * _regions, _regions);
                    vector.CopyTo(kept);
                    candidates[count++] = new Candidate(kept, sign, descent, 1)
                    {
                        Degree = 2,
                        Length = TensorPrimitives.SumOfMagnitudes<double>(vector),
                    };
                }
            }

            support = Math.Max(2, (int)(support * Candidate.SupportRatio));
        }

        return candidates[..count];
    }

    /// <summary>Returns the scales of the Hessian's other two terms, and its unit.</summary>
    private (double Gradient, double Ridge, double Unit) SetFeatures(
        Iterate iterate, ReadOnlySpan<int> variables, HessianTerms terms, Arena arena)
    {
        // Scaled to a norm of 1, so that single precision neither overflows nor underflows.
        double squares = TensorPrimitives.SumOfSquares<double>(iterate.Parameters);
        double unit = 4 * squares * terms.Sample.Unit;
        _products.SetEntries(Signed(iterate, 1 / Math.Sqrt(squares)), _regions, variables, arena);
        return (2 * terms.Curving / unit, 2 * terms.Ridge * squares / unit, unit);
    }

    /// <summary>Each factor times its sign and a scale, valid until the next call.</summary>
    private Buffer<double> Signed(Iterate iterate, double scale)
    {
        for (int r = 0; r < rank; r++)
        {
            TensorPrimitives.Multiply(Factor(iterate, r), iterate.Signs[r] * scale, _signed.Row(r, _regions));
        }

        return _signed;
    }
}
