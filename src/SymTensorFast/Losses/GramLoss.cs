using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Kernels;
using SymTensorFast.Problems;

namespace SymTensorFast.Losses;

/// <summary>
/// The Gaussian loss as the quadratic that it is. Its cost grows with the non-zero coefficients, not the subjects.
/// </summary>
internal sealed unsafe class GramLoss(TrainingProblem problem, GramMatrix gram, Arena arena) : Loss(problem)
{
    /// <summary>The value is a difference of terms as large as the covariates-only loss, in single precision.</summary>
    public override double Rounding => 2e-6;

    /// <summary>The same least squares problem, whose loss no longer reads the subjects.</summary>
    public static TrainingProblem Attach(TrainingProblem problem, GramMatrix gram, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        double[] gradient = new double[problem.Layout.PaddedLength];
        For(problem, worker).Evaluate(worker.Arena.Take<double>(gradient.Length), problem.NullState(worker.Arena), gradient);
        return problem with { Gram = gram with { FirstGradient = gradient } };
    }

    public override (double Value, bool IsExact) Evaluate(
        ReadOnlySpan<double> coefficients, LinearState state, Span<double> gradient, ReadOnlySpan<int> entries = default)
    {
        MultiplyByCovariance(coefficients, [], gradient);
        double linear = TensorPrimitives.Dot(coefficients, gram.FirstGradient);
        double change = linear + (TensorPrimitives.Dot(coefficients, gradient) / 2);
        TensorPrimitives.Add(gradient, gram.FirstGradient, gradient);
        return (Math.Max(0, Problem.NullLoss + change), true);
    }

    public override void MultiplyByCovariance(
        ReadOnlySpan<double> coefficients, ReadOnlySpan<double> curvatures, Span<double> destination)
    {
        Debug.Assert(curvatures.IsEmpty, "Least squares has no curvatures of its own.");
        using Arena.Scope scope = arena.Open();
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude(coefficients));
        Buffer<float> sum = arena.Take<float>(coefficients.Length);
        AddRows(coefficients, largest, sum);
        TensorPrimitives.ConvertTruncating<float, double>(sum, destination);
        TensorPrimitives.Multiply(destination, largest * gram.Unit, destination);

        Span<double> shift = arena.TakeDirty<double>(coefficients.Length);
        TensorPrimitives.Subtract<double>(Problem.Moments.Mean, gram.Centre, shift);
        for (int k = 0; k < Problem.Moments.Loadings.Length; k++)
        {
            ReadOnlySpan<double> loading = k == 0 ? shift : Problem.Moments.Loadings[k];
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
