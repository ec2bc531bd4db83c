using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Solvers;

namespace SymTensorFast.Forms;

/// <summary>
/// The Hessian of a <see cref="MatrixForm"/>, never formed: its terms are those of <see cref="MatrixHessian"/>, applied to a step
/// one by one. A move then costs as much as there are subjects in the sample, and not as there are variables.
/// </summary>
internal sealed unsafe class FactoredCurvature : StepCurvature
{
    private Products _products;
    private Buffer<float> _state;

    /// <summary>It lasts as long as the open scope of the arena.</summary>
    /// <param name="rows">The root of the sampled curvature.</param>
    /// <param name="iterate">Where the Hessian is taken.</param>
    /// <param name="signed">Its factors times their signs, at any scale.</param>
    /// <param name="variables">Some of its parameters.</param>
    /// <param name="scales">What the gradient and the ridge terms are multiplied by, and the unit of the whole.</param>
    /// <param name="arena">Holds the buffers.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FactoredCurvature Of(
        FeatureRows rows, Iterate iterate, ReadOnlySpan<double> signed, ReadOnlySpan<int> variables,
        (double Gradient, double Ridge, double Unit) scales, Arena arena)
    {
        Unit = scales.Unit;
        int rank = iterate.Signs.Length;
        int regions = signed.Length / rank;
        int ranks = Triangle.Pad(rank);
        int side = Triangle.Pad(regions);
        _state = arena.TakeDirty<float>(rows.Length + (rank * side) + (regions * ranks) + (rank * ranks));
        _products = new Products
        {
            Rows = rows,
            Ranks = ranks,
            Side = side,
            Ridge = (float)scales.Ridge,
            Places = arena.TakeDirty<(int, int, float)>(variables.Length).Start,
            Gradient = arena.Take<float>(regions * side).Start,
            Factors = arena.Take<float>(regions * ranks).Start,
            Overlaps = arena.Take<float>(rank * ranks).Start,
            Image = _state.Start,
            Curving = _state.Start + rows.Length,
            Step = _state.Start + rows.Length + (rank * side),
            Crossings = _state.Start + rows.Length + (rank * side) + (regions * ranks),
            Rank = rank,
        };
        for (int i = 0; i < variables.Length; i++)
        {
            (int component, int region) = Math.DivRem(variables[i], regions);
            _products.Places[i] = (component, region, (float)iterate.Signs[component]);
        }

        for (int region = 0; region < regions; region++)
        {
            ReadOnlySpan<double> gradient = iterate.Gradient.Row(region, regions);
            for (int other = 0; other < regions; other++)
            {
                _products.Gradient[(region * side) + other] = (float)(scales.Gradient * gradient[other]);
            }

            float* factors = _products.Factors + (region * ranks);
            for (int r = 0; r < rank; r++)
            {
                factors[r] = (float)signed[(r * regions) + region];
            }

            for (int r = 0; r < rank; r++)
            {
                RowProducts.Add(factors, factors[r], ranks, _products.Overlaps + (r * ranks));
            }
        }

        return this;
    }

    public override double Diagonal(int variable)
    {
        (int component, int region, float sign) = _products.Places[variable];
        float loading = _products.Factors[(region * _products.Ranks) + component];
        float ridge = _products.Ridge * ((loading * loading) + _products.Overlaps[component * (_products.Ranks + 1)]);
        return _products.Rows.Squares(variable) + (sign * _products.Gradient[region * (_products.Side + 1)]) + ridge;
    }

    public override void Clear() => _state.Span.Clear();

    public override double Sweep(ref CoordinateSweep sweep, ReadOnlySpan<int> order) => sweep.Run(_products, order);

    private struct Products : IStepProducts
    {
        public FeatureRows Rows;
        public int Rank;

        /// <summary>The rank and the regions, padded.</summary>
        public int Ranks;
        public int Side;

        public float Ridge;
        public (int Component, int Region, float Sign)* Places;
        public float* Gradient;

        /// <summary>B, with one row a region; and BᵀB.</summary>
        public float* Factors;
        public float* Overlaps;

        /// <summary>For the step D: J d, then G D with one row a component, D with one row a region, and BᵀD.</summary>
        public float* Image;
        public float* Curving;
        public float* Step;
        public float* Crossings;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly float At(int variable, int next)
        {
            for (float* line = Rows[next], end = line + Rows.Length; line < end; line += 16)
            {
                Simd.Prefetch(line);
            }
            (int component, int region, _) = Places[variable];
            float ridge = RowProducts.Dot(Factors + (region * Ranks), Crossings + (component * Ranks), Ranks)
                + RowProducts.Dot(Overlaps + (component * Ranks), Step + (region * Ranks), Ranks);
            return RowProducts.Dot(Rows[variable], Image, Rows.Length) + Curving[(component * Side) + region] + (Ridge * ridge);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Move(int variable, float change)
        {
            (int component, int region, float sign) = Places[variable];
            Step[(region * Ranks) + component] += change;
            for (int r = 0; r < Rank; r++)
            {
                Crossings[(r * Ranks) + component] += change * Factors[(region * Ranks) + r];
            }

            RowProducts.Add(Rows[variable], change, Rows.Length, Image);
            RowProducts.Add(Gradient + (region * Side), sign * change, Side, Curving + (component * Side));
        }
    }
}
