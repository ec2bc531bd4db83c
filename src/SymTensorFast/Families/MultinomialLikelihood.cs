using System.Numerics.Tensors;
using SymTensorFast.Execution;

namespace SymTensorFast.Families;

/// <summary>
/// One output a class. After <see cref="Normalise"/> each predictor is a log probability, and the terms add up.
/// </summary>
internal sealed class MultinomialLikelihood : SubjectLikelihood
{
    /// <summary>The logarithm of 1e-5.</summary>
    private const double HeldOutLimit = -11.512925464970229;

    public override string Range => "a class, numbered from 0";

    public override bool Admits(double y) => y is 0 or 1;

    /// <summary>Bounded, since a fold may lack a rare class.</summary>
    public override double Link(double mean) => Math.Log(Math.Max(mean, 1e-10));

    public override double Mean(double eta) => Math.Exp(eta);

    public override double Loss(double y, double eta) => y > 0 ? -eta : 0;

    public override double Score(double y, double eta) => Math.Exp(eta) - y;

    public override double Curvature(double y, double eta) => WorkingWeight(Math.Exp(eta));

    public override double WorkingWeight(double mean) => mean * (1 - mean);

    /// <summary>Bounded, as the binomial family's is.</summary>
    public override double HeldOutError(double y, double eta) => 2 * Loss(y, Math.Max(eta, HeldOutLimit));

    /// <summary>The probabilities sum to 1.</summary>
    public override int FreeOutputs(int outputs) => outputs - 1;

    /// <summary>One indicator a class, in place of the classes' numbers.</summary>
    public override Dataset Code(Dataset data)
    {
        if (data.HasIndicators)
        {
            return data;
        }

        double[] response = data.Response;
        int classes = response.Distinct().Count();
        bool isNumbered = response.All(y => y >= 0 && y < classes && double.IsInteger(y));
        if (data.ResponseCount > 1 || classes > Dataset.MostClasses || !isNumbered)
        {
            throw new InputException(
                InputProblem.ResponseOutOfRange,
                $"A multinomial or ordinal response is one class a subject, of at most {Dataset.MostClasses}, numbered from 0 "
                + $"without a gap. These {classes} values run from {response.Min()} to {response.Max()}. "
                + $"Renumber them, or choose another family.");
        }

        return data.WithIndicators(classes);
    }

    /// <summary>A subject's Hessian is diag(p) - p pᵀ.</summary>
    public override void MultiplyByHessian(
        Observations observed, LinearState state, ReadOnlySpan<double> change, Span<double> destination, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int subjects = observed.Subjects;
        Buffer<double> shares = arena.TakeDirty<double>(change.Length);
        Span<double> mean = arena.Take<double>(subjects);
        TensorPrimitives.Exp<double>(state.Predictors, shares);
        for (int output = 0; output < observed.Outputs; output++)
        {
            TensorPrimitives.MultiplyAdd(shares.Row(output, subjects), change.Slice(output * subjects, subjects), mean, mean);
        }

        for (int output = 0; output < observed.Outputs; output++)
        {
            Span<double> image = destination.Slice(output * subjects, subjects);
            TensorPrimitives.Subtract(change.Slice(output * subjects, subjects), mean, image);
            TensorPrimitives.Multiply<double>(image, shares.Row(output, subjects), image);
            TensorPrimitives.Multiply<double>(image, observed.Weights, image);
        }
    }

    public override void Normalise(Span<double> etas)
    {
        double largest = double.NegativeInfinity;
        double sum = 0;
        foreach (double eta in etas)
        {
            largest = Math.Max(largest, eta);
        }

        foreach (double eta in etas)
        {
            sum += Math.Exp(eta - largest);
        }

        foreach (ref double eta in etas)
        {
            eta = eta - largest - Math.Log(sum);
        }
    }
}
