using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Forms;

/// <summary>What a Hessian is made of.</summary>
/// <param name="Sample">The curvature of the loss.</param>
/// <param name="Ridge">That of the ridge term.</param>
/// <param name="Curving">How much to take of the term in which the gradient meets the curving of C; 1 is exact.</param>
internal readonly record struct HessianTerms(SampledCurvature Sample, double Ridge, double Curving);

/// <summary>A symmetric matrix of second derivatives: its entries times the unit.</summary>
internal readonly record struct Hessian(PaddedSquare Matrix, double Unit)
{
    public double this[int row, int column] => Matrix.Row(row)[column] * Unit;
}

/// <summary>A Hessian H as coordinate descent needs it: it keeps H d for a step d that changes one variable at a time.</summary>
internal abstract class StepCurvature
{
    /// <summary>What every value must be multiplied by.</summary>
    public double Unit { get; protected set; }

    public abstract double Diagonal(int variable);

    /// <summary>Goes back to a step of zero.</summary>
    public abstract void Clear();

    /// <inheritdoc cref="CoordinateSweep.Run"/>
    public abstract double Sweep(ref CoordinateSweep sweep, ReadOnlySpan<int> order);
}

/// <summary>By the entries of H.</summary>
internal sealed unsafe class ExplicitCurvature : StepCurvature
{
    private Products _products;

    /// <summary>It lasts as long as the open scope of the arena.</summary>
    public ExplicitCurvature Of(Hessian hessian, Arena arena)
    {
        Unit = hessian.Unit;
        _products = new Products(hessian.Matrix, arena.TakeDirty<float>(Triangle.Pad(hessian.Matrix.Size)));
        return this;
    }

    public override double Diagonal(int variable) => _products.Matrix.Row(variable)[variable];

    public override void Clear() => _products.Image.Span.Clear();

    public override double Sweep(ref CoordinateSweep sweep, ReadOnlySpan<int> order) => sweep.Run(_products, order);

    private readonly record struct Products(PaddedSquare Matrix, Buffer<float> Image) : IStepProducts
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public float At(int variable, int next) => Image.Start[variable];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Move(int variable, float change) =>
            RowProducts.Add(Matrix.Start + ((nint)variable * Matrix.Stride), change, Image.Length, Image.Start);
    }
}
