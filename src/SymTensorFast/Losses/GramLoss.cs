using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Losses;

/// <summary>
/// The Gaussian loss as the quadratic that it is. Its cost grows with the non-zero coefficients, not the subjects.
/// </summary>
/// <param name="training">The subjects.</param>
/// <param name="gram">Their Gram matrix.</param>
/// <param name="firstGradient">The gradient where every coefficient is zero.</param>
/// <param name="arena">For scratch memory.</param>
internal sealed unsafe class GramLoss(TrainingSet training, GramMatrix gram, double[] firstGradient, Arena arena) : Loss(training)
{
    /// <summary>The value is a difference of terms as large as the covariates-only loss, in single precision.</summary>
    public override double Rounding => 2e-6;

    public override int PredictorCount => 0;

    public override (double Value, bool IsExact) Evaluate(
        ReadOnlySpan<double> coefficients, Span<double> effects, Buffer<double> predictors, Span<double> gradient)
    {
        MultiplyByCovariance(coefficients, gradient);
        double change = TensorPrimitives.Dot(coefficients, firstGradient) + (TensorPrimitives.Dot(coefficients, gradient) / 2);
        TensorPrimitives.Add(gradient, firstGradient, gradient);
        return (Math.Max(0, Training.Outcome.NullLoss + change), true);
    }

    public override void MultiplyByCovariance(ReadOnlySpan<double> coefficients, Span<double> destination)
    {
        using Arena.Scope scope = arena.Open();
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude(coefficients));
        Buffer<float> sum = arena.Take<float>(coefficients.Length);
        AddRows(coefficients, largest, sum);
        TensorPrimitives.ConvertTruncating<float, double>(sum, destination);
        TensorPrimitives.Multiply(destination, largest * gram.Unit, destination);

        Span<double> shift = arena.TakeDirty<double>(coefficients.Length);
        TensorPrimitives.Subtract<double>(Training.Moments.Mean, gram.Centre, shift);
        for (int k = 0; k < Training.Moments.Loadings.Length; k++)
        {
            ReadOnlySpan<double> loading = k == 0 ? shift : Training.Moments.Loadings[k];
            TensorPrimitives.MultiplyAdd(loading, -TensorPrimitives.Dot(loading, coefficients), destination, destination);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRows(ReadOnlySpan<double> coefficients, double divisor, Buffer<float> sum)
    {
        float** rows = stackalloc float*[4];
        double* scales = stackalloc double[4];
        for (int next = 0; next < coefficients.Length;)
        {
            for (int k = 0; k < 4; k++, next++)
            {
                while (next < coefficients.Length && coefficients[next] == 0)
                {
                    next++;
                }

                rows[k] = gram.Entries.Start + (next < coefficients.Length ? (nint)next * gram.Stride : 0);
                scales[k] = next < coefficients.Length ? coefficients[next] / divisor : 0;
            }

            FourRows.Add(rows, scales, sum.Length, sum.Start);
        }
    }
}
