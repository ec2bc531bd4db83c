using System.Numerics.Tensors;
using SymTensorFast.Execution;

namespace SymTensorFast.Families;

/// <summary>Some subjects' responses, row-major with one row a subject, and their weights, which sum to 1.</summary>
internal record Observations(double[] Response, int Outputs, double[] Weights)
{
    public int Subjects => Weights.Length;
}

/// <summary>Where a likelihood is taken, and its second derivatives there. The last two have one row an output.</summary>
/// <param name="Effects">Each output's effects in the covariate basis.</param>
/// <param name="Own">The family's own parameters, such as thresholds.</param>
/// <param name="Predictors">The linear predictors.</param>
/// <param name="Curvatures">The diagonal of the loss's Hessian in the predictors.</param>
internal readonly record struct LinearState(
    Buffer<double> Effects, Buffer<double> Own, Buffer<double> Predictors, Buffer<double> Curvatures);

/// <summary>A family's loss, half the mean deviance, as a function of all the subjects' linear predictors.</summary>
internal abstract class Likelihood
{
    private static readonly Dictionary<Family, Likelihood> ByFamily = new()
    {
        [Family.Gaussian] = new GaussianLikelihood(),
        [Family.Binomial] = new BinomialLikelihood(),
        [Family.Poisson] = new PoissonLikelihood(),
        [Family.Gamma] = new GammaLikelihood(),
        [Family.Multinomial] = new MultinomialLikelihood(),
        [Family.Cox] = new CoxLikelihood(),
        [Family.Ordinal] = new OrdinalLikelihood(),
        [Family.InverseGaussian] = new InverseGaussianLikelihood(),
    };

    /// <summary>The responses that <see cref="Admits"/> accepts, in words.</summary>
    public abstract string Range { get; }

    /// <summary>Whether the loss is least squares, whose curvature is the same everywhere.</summary>
    public virtual bool IsQuadratic => false;

    public static Likelihood Of(Family family) => ByFamily.GetValueOrDefault(family)
        ?? throw new InputException(InputProblem.InvalidOption, $"There is no family numbered {family}.");

    public abstract bool Admits(double y);

    public abstract double Link(double mean);

    public abstract double Mean(double eta);

    /// <summary>The expected curvature at a mean, as in iteratively reweighted least squares.</summary>
    public abstract double WorkingWeight(double mean);

    /// <summary>The expected curvature of a typical subject, given the mean response of each output.</summary>
    public virtual double WorkingWeight(Observations observed, double[] means) =>
        means.Sum(WorkingWeight) / FreeOutputs(means.Length);

    /// <summary>The same subjects, with the response as this family reads it.</summary>
    public virtual Dataset Code(Dataset data) => data;

    /// <summary>All that the loss needs of some subjects, prepared once.</summary>
    public virtual Observations Observe(Dataset data, double[] weights) => new(data.Response, data.ResponseCount, weights);

    /// <summary>Refuses training subjects who lack something that this family needs.</summary>
    public virtual void RequireFittable(Observations observed)
    {
    }

    /// <summary>How many of a subject's predictors can move on their own.</summary>
    public virtual int FreeOutputs(int outputs) => outputs;

    /// <summary>Where the family's own parameters begin.</summary>
    public virtual double[] OwnParameters(Observations observed) => [];

    /// <summary>
    /// The loss at the state's predictors, with any own parameters moved to their best. It writes the state's curvatures,
    /// and the first derivatives as scores. Both include the subjects' weights.
    /// </summary>
    public abstract double Evaluate(Observations observed, LinearState state, Span<double> scores, Arena arena);

    /// <summary>Multiplies a change of the predictors by the Hessian of the loss, at a state that has been evaluated.</summary>
    public virtual void MultiplyByHessian(
        Observations observed, LinearState state, ReadOnlySpan<double> change, Span<double> destination, Arena arena) =>
        TensorPrimitives.Multiply(state.Curvatures, change, destination);

    /// <summary>What cross-validation averages: the mean deviance of subjects that the state was not fitted to.</summary>
    public abstract double HeldOutError(Observations heldOut, Span<double> predictors, ReadOnlySpan<double> own, Arena arena);

    /// <summary>Makes one subject's predictors, one an output, such that each can be treated alone.</summary>
    public virtual void Normalise(Span<double> etas)
    {
    }

    /// <summary>One subject's prediction for each column of the response. Its predictors are overwritten.</summary>
    public virtual void Predict(Span<double> etas, ReadOnlySpan<double> own, Span<double> destination)
    {
        ToMeans(etas);
        etas.CopyTo(destination);
    }

    /// <summary>Turns one subject's predictors into expected responses.</summary>
    public void ToMeans(Span<double> etas)
    {
        Normalise(etas);
        foreach (ref double eta in etas)
        {
            eta = Mean(eta);
        }
    }
}
