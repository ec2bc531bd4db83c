using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Families;

namespace SymTensorFast.Losses;

/// <summary>The side of a training set that does not involve the matrices, with the covariates-only fit.</summary>
internal sealed class Outcome
{
    public Outcome(Dataset data, Likelihood likelihood, Worker worker)
    {
        (Likelihood, Response, Outputs) = (likelihood, data.Response, data.ResponseCount);
        Offset = data.Offset ?? new double[data.Subjects];
        Weights = new double[data.Subjects];
        Array.Fill(Weights, 1);
        data.Weights?.CopyTo(Weights, 0);
        TensorPrimitives.Divide(Weights, TensorPrimitives.Sum<double>(Weights), Weights);
        Basis = new CovariateBasis(data.Covariates, Weights);
        Means = [.. Enumerable.Range(0, Outputs)
            .Select(output => TensorPrimitives.Dot<double>(Weights, data.ResponseColumn(output)))];
        WorkingWeight = Means.Sum(likelihood.WorkingWeight) / FreeOutputs;
        if (!(WorkingWeight > 1e-14 * Means.Max()) && !IsGaussian && likelihood is not GammaLikelihood)
        {
            throw new InputException(
                InputProblem.InvalidFolds,
                $"Every training subject of a fold has the same response, so nothing can be fitted there. "
                + $"Use more folds, other groups or strata, or more subjects with another response.");
        }

        using Arena.Scope scope = worker.Arena.Open();
        Buffer<double> predictors = worker.Arena.TakeDirty<double>(Response.Length);
        NullEffects = new double[Outputs * Basis.Count];
        for (int output = 0; output < Outputs; output++)
        {
            // A fold may lack a rare class.
            double mean = likelihood is MultinomialLikelihood ? Math.Max(Means[output], 1e-10) : Means[output];
            NullEffects[output * Basis.Count] = likelihood.Link(mean) - TensorPrimitives.Dot<double>(Weights, Offset);
            TensorPrimitives.Add(Offset, NullEffects[output * Basis.Count], predictors.Row(output, data.Subjects));
        }

        NullLoss = Outputs == 1
            ? new CovariateFit(this, worker).Solve(NullEffects, predictors).Loss
            : new JointCovariateFit(this, worker.Arena)
                .Solve(NullEffects, predictors, worker.Arena.TakeDirty<double>(Response.Length));
    }

    public Likelihood Likelihood { get; }

    /// <summary>How many linear predictors a subject has: one a response, or one a class.</summary>
    public int Outputs { get; }

    /// <summary>Row-major, one row a subject.</summary>
    public double[] Response { get; }

    /// <summary>One an output.</summary>
    public double[] Means { get; }

    public double[] Offset { get; }

    /// <summary>One a subject, summing to 1.</summary>
    public double[] Weights { get; }

    public CovariateBasis Basis { get; }

    /// <summary>The curvature of the loss at the mean response.</summary>
    public double WorkingWeight { get; }

    /// <summary>The covariates-only fit in the <see cref="Basis"/>, one output after another.</summary>
    public double[] NullEffects { get; }

    public double NullLoss { get; }

    public bool IsGaussian => Likelihood is GaussianLikelihood;

    /// <summary>The probabilities of classes sum to 1.</summary>
    private int FreeOutputs => Likelihood is MultinomialLikelihood ? Outputs - 1 : Outputs;

    /// <summary>The mean curvature of one subject's loss. The predictors have one row an output.</summary>
    public double Curvature(int subject, ReadOnlySpan<double> predictors)
    {
        double sum = 0;
        for (int output = 0; output < Outputs; output++)
        {
            sum += Likelihood.Curvature(Response[(subject * Outputs) + output], predictors[(output * Weights.Length) + subject]);
        }

        return sum / FreeOutputs;
    }

    /// <summary>For each output, the covariates-only intercept and then one effect a covariate as given.</summary>
    public double[] OriginalNullEffects() => [.. NullEffects.Chunk(Basis.Count).SelectMany(effects => Basis.ToOriginal(effects))];

    /// <summary>The covariates-only linear predictors, row-major, one row a subject.</summary>
    public double[] NullPredictors()
    {
        double[] predictors = new double[Response.Length];
        for (int output = 0; output < Outputs; output++)
        {
            double[] column = [.. Offset];
            Basis.AddTo(NullEffects.AsSpan(output * Basis.Count), 1, column);
            for (int subject = 0; subject < column.Length; subject++)
            {
                predictors[(subject * Outputs) + output] = column[subject];
            }
        }

        for (int subject = 0; subject < Weights.Length; subject++)
        {
            Likelihood.Normalise(predictors.AsSpan(subject * Outputs, Outputs));
        }

        return predictors;
    }
}
