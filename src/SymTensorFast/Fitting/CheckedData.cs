using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Losses;
using SymTensorFast.Measures;

namespace SymTensorFast.Fitting;

/// <summary>A data set that a family can be fitted to, less its subjects of weight 0.</summary>
internal sealed class CheckedData
{
    /// <summary>
    /// With <paramref name="tangent"/>, the stack of <see cref="Training"/> is new, and the caller disposes it.
    /// </summary>
    /// <exception cref="InputException">No model can be fitted.</exception>
    public CheckedData(Dataset data, Family family, Worker worker, bool tangent = false)
    {
        Likelihood likelihood = Likelihood.Of(family);
        data = data.CodedFor(family);
        if (Array.FindIndex(data.Response, y => !likelihood.Admits(y)) is >= 0 and int subject)
        {
            throw new InputException(
                InputProblem.ResponseOutOfRange,
                $"Subject {subject} (counting from 0) has the response {data.Response[subject]}, but a "
                + $"{family.ToString().ToLowerInvariant()} response must be {likelihood.Range}. "
                + $"Correct it, or choose another family.");
        }

        Kept = [.. Enumerable.Range(0, data.Subjects).Where(i => data.Weights is null || data.Weights[i] > 0)];
        if (Kept.Length < data.CovariateCount + 3)
        {
            throw new InputException(
                InputProblem.InsufficientData,
                $"There are {Kept.Length} subjects to fit, and {data.CovariateCount} covariates need at least "
                + $"{data.CovariateCount + 3}. Add subjects, or leave out covariates.");
        }

        Data = Kept.Length == data.Subjects ? data : data.Select(Kept);
        CheckResponses(family);

        TangentSpace? space = tangent ? TangentSpace.Learn((SymmetricStack)Data.Matrices, worker) : null;
        Dataset fitted = space is null ? Data : Data.With(space.Transform((SymmetricStack)Data.Matrices, worker));
        Training = TrainingSet.Of(fitted, likelihood, worker) with { Tangent = space };
        CheckCovariates(family);
        CheckMatrices();
    }

    public Dataset Data { get; }

    /// <summary>Where each subject of <see cref="Data"/> was in the data set as given.</summary>
    public int[] Kept { get; }

    public TrainingSet Training { get; }

    public List<string> Warnings { get; } = [];

    private void CheckResponses(Family family)
    {
        double[][] columns = [.. Enumerable.Range(0, Data.ResponseCount).Select(Data.ResponseColumn)];
        Func<double[], bool> isConstant = column => !column.AsSpan().ContainsAnyExcept(column[0]);
        if (family == Family.Multinomial ? columns.All(isConstant) : columns.Any(isConstant))
        {
            throw new InputException(
                InputProblem.ConstantResponse,
                $"The response is {columns.First(isConstant)[0]} for every subject, so there is nothing to predict. "
                + $"Choose another.");
        }

        double[] spreads = family == Family.Gaussian && columns.Length > 1
            ? [.. columns.Select(ArrayStatistics.StandardDeviation)]
            : [1];
        if (spreads.Max() > 5 * spreads.Min())
        {
            Warnings.Add(InvariantText.Of(
                $"The responses' standard deviations run from {spreads.Min():G3} to {spreads.Max():G3}, so the widest decides "
                + $"the sub-networks. Standardise them if they should count equally."));
        }
    }

    private void CheckMatrices()
    {
        double size = TensorPrimitives.SumOfSquares<double>(Training.Moments.Mean), spread = Training.Moments.Spread;
        if (!double.IsFinite(size + spread))
        {
            throw new InputException(
                InputProblem.NonFinite,
                $"The matrices hold values that are infinite, or too large to square. Correct or rescale them.");
        }

        // Equal matrices still differ from their mean by its rounding.
        if (spread <= 1e-26 * size)
        {
            throw new InputException(
                InputProblem.InsufficientData,
                $"Every subject has the same matrix, so the matrices can predict nothing. Check the input.");
        }
    }

    private void CheckCovariates(Family family)
    {
        Outcome outcome = Training.Outcome;
        if (outcome.Basis.Redundant is [int redundant, ..])
        {
            throw new InputException(
                InputProblem.InvalidCovariate,
                $"The covariate '{Data.CovariateNames[redundant]}' is constant, or a linear combination of the covariates before "
                + $"it. Leave it out.");
        }

        if (!double.IsFinite(outcome.NullLoss))
        {
            throw new InputException(
                InputProblem.NonFinite,
                $"The loss overflows with the covariates alone. "
                + $"Rescale the response, and give any offset on the scale of the link.");
        }

        if (Data.CovariateCount == 0)
        {
            return;
        }

        double[] predictors = outcome.NullPredictors();
        bool hasClasses = family is Family.Binomial or Family.Multinomial;
        (double total, int certain) = (0, 0);
        for (int i = 0; i < predictors.Length; i++)
        {
            (int subject, int output) = Math.DivRem(i, outcome.Outputs);
            double y = outcome.Response[i];
            total += y == 0 && family == Family.Multinomial ? 0
                : outcome.Weights[subject] * outcome.Likelihood.Loss(y, outcome.Likelihood.Link(outcome.Means[output]));
            bool canSeparate = family is Family.Binomial or Family.Poisson || (hasClasses && y == 1);
            certain += canSeparate && outcome.Likelihood.Curvature(y, predictors[i]) < 1e-6 * outcome.WorkingWeight ? 1 : 0;
        }

        bool isSeparated = hasClasses && Data.Offset is null && outcome.Response.Zip(predictors)
            .All(pair => pair.First is 0 or 1 && outcome.Likelihood.Loss(pair.First, pair.Second) < Math.Log(2) - 1e-9);
        if (isSeparated || outcome.NullLoss <= (hasClasses ? 1e-7 : 1e-20) * total)
        {
            throw new InputException(
                InputProblem.InvalidCovariate,
                $"The covariate {Strongest(1)} {(hasClasses ? "separates the classes" : "determines the response")}, alone or "
                + $"with the others, so the matrices can add nothing. Leave it out.");
        }

        if (certain > 0)
        {
            Warnings.Add(InvariantText.Of(
                $"The covariates alone decide the response of {certain} subject(s), most of all through {Strongest(3)}. Those "
                + $"subjects tell nothing about the matrices, and such an effect has no finite estimate. "
                + $"Consider merging or leaving out those covariates."));
        }
    }

    /// <summary>The covariates that spread the covariates-only predictor at least half as far as any does.</summary>
    private string Strongest(int most)
    {
        double[][] effects = [.. Training.Outcome.OriginalNullEffects().Chunk(Data.CovariateCount + 1)];
        int width = Data.CovariateCount;
        double[] reach = [.. Enumerable.Range(0, width).Select(column =>
        {
            double[] values = [.. Enumerable.Range(0, Data.Subjects).Select(i => Data.Covariates[(i * width) + column])];
            return effects.Max(own => Math.Abs(own[column + 1])) * (values.Max() - values.Min());
        })];
        return string.Join(", ", Enumerable.Range(0, width).Where(column => reach[column] >= reach.Max() / 2)
            .OrderByDescending(column => reach[column]).Take(most).Select(column => $"'{Data.CovariateNames[column]}'"));
    }
}
