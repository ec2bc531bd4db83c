using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Families;

namespace SymTensorFast.Losses;

/// <summary>The side of a training set that does not involve the matrices, with the covariates-only fit.</summary>
internal sealed class Outcome
{
    public Outcome(Dataset data, Likelihood likelihood, Worker worker)
    {
        (Likelihood, Response) = (likelihood, data.Response);
        Offset = data.Offset ?? new double[data.Subjects];
        Weights = new double[data.Subjects];
        Array.Fill(Weights, 1);
        data.Weights?.CopyTo(Weights, 0);
        TensorPrimitives.Divide(Weights, TensorPrimitives.Sum<double>(Weights), Weights);
        Basis = new CovariateBasis(data.Covariates, Weights);

        double mean = TensorPrimitives.Dot<double>(Weights, Response);
        WorkingWeight = likelihood.WorkingWeight(mean);
        NullEffects = new double[Basis.Count];
        NullEffects[0] = likelihood.Link(mean) - TensorPrimitives.Dot<double>(Weights, Offset);
        if (!double.IsFinite(NullEffects[0]))
        {
            throw new InputException(
                InputProblem.InvalidFolds,
                $"Every training subject of a fold has the response {Response[0]}, so nothing can be fitted there. Use more folds, other groups or strata, or more subjects with another response.");
        }

        using Arena.Scope scope = worker.Arena.Open();
        Buffer<double> predictors = worker.Arena.TakeDirty<double>(data.Subjects);
        TensorPrimitives.Add(Offset, NullEffects[0], predictors.Span);
        NullLoss = new CovariateFit(this, worker).Solve(NullEffects, predictors).Loss;
    }

    public Likelihood Likelihood { get; }

    public double[] Response { get; }

    public double[] Offset { get; }

    /// <summary>One a subject, summing to 1.</summary>
    public double[] Weights { get; }

    public CovariateBasis Basis { get; }

    /// <summary>The curvature of the loss at the mean response.</summary>
    public double WorkingWeight { get; }

    /// <summary>The covariates-only fit, in the <see cref="Basis"/>.</summary>
    public double[] NullEffects { get; }

    public double NullLoss { get; }

    public bool IsGaussian => Likelihood is GaussianLikelihood;
}
