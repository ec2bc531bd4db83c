using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Families;

namespace SymTensorFast.Problems;

/// <summary>Refuses subjects that no model can be fitted to, and gathers what the user should know of the rest.</summary>
internal sealed class ProblemChecks(Family family)
{
    /// <summary>The logarithm of a ratio of odds or hazards that only an effect without a finite estimate reaches.</summary>
    private const double CertainEffect = 14;

    public List<string> Warnings { get; } = [];

    private bool HasClasses => family is Family.Binomial or Family.Multinomial;

    private string Name => family == Family.InverseGaussian ? "inverse Gaussian" : family.ToString().ToLowerInvariant();

    /// <summary>The one check that a fold needs again.</summary>
    public static void RequireVariation(TrainingProblem problem)
    {
        problem.Likelihood.RequireFittable(problem.Observed);
        bool dependsOnMean = problem.Likelihood is SubjectLikelihood && problem.Likelihood.WorkingWeight(0) == 0;
        if (dependsOnMean && !(problem.WorkingWeight > 1e-14 * problem.Means.Max()))
        {
            throw new InputException(
                InputProblem.InvalidFolds,
                $"Every training subject of a fold has the same response, so nothing can be fitted there. "
                + $"Use more folds, other groups or strata, or more subjects with another response.");
        }
    }

    public Dataset UsableSubjects(Dataset data, bool[] isKept)
    {
        Likelihood likelihood = Likelihood.Of(family);
        int refused = Array.FindIndex(data.Response, y => !likelihood.Admits(y));
        if (refused >= 0)
        {
            throw new InputException(
                InputProblem.ResponseOutOfRange,
                $"Subject {refused} (counting from 0) has the response {data.Response[refused]}, but any "
                + $"{Name} response must be {likelihood.Range}. "
                + $"Correct it, or choose another family.");
        }

        int[] kept = [.. Enumerable.Range(0, data.Subjects).Where(subject => isKept[subject])];
        if (kept.Length < data.CovariateCount + 3)
        {
            throw new InputException(
                InputProblem.InsufficientData,
                $"There are {kept.Length} subjects to fit, and {data.CovariateCount} covariates need at least "
                + $"{data.CovariateCount + 3}. Add subjects, or leave out covariates.");
        }

        Dataset usable = kept.Length == data.Subjects ? data : data.Select(kept);
        CheckEvents(usable);
        CheckResponses(usable);
        return usable;
    }

    public void Require(TrainingProblem problem)
    {
        CheckCovariates(problem);
        CheckMatrices(problem.Moments);
    }

    private static void CheckMatrices(Moments moments)
    {
        double size = TensorPrimitives.SumOfSquares<double>(moments.Mean);
        if (!double.IsFinite(size + moments.Spread))
        {
            throw new InputException(
                InputProblem.NonFinite,
                $"The matrices hold values that are infinite, or too large to square. Correct or rescale them.");
        }

        // Equal matrices still differ from their mean by its rounding.
        if (moments.Spread <= 1e-26 * size)
        {
            throw new InputException(
                InputProblem.InsufficientData,
                $"Every subject has the same matrix, so the matrices can predict nothing. Check the input.");
        }
    }

    /// <summary>The covariates that spread the covariates-only predictor at least half as far as any does.</summary>
    private static string Strongest(TrainingProblem problem, int most)
    {
        Dataset data = problem.Data;
        double[][] effects = [.. problem.OriginalNullEffects().Linear.Chunk(data.CovariateCount + 1)];
        double[] reach = new double[data.CovariateCount];
        for (int column = 0; column < reach.Length; column++)
        {
            double[] values = [.. data.Covariates.Where((_, index) => index % reach.Length == column)];
            reach[column] = effects.Max(own => Math.Abs(own[column + 1])) * (values.Max() - values.Min());
        }

        IEnumerable<string> names = Enumerable.Range(0, reach.Length)
            .Where(column => reach[column] >= reach.Max() / 2)
            .OrderByDescending(column => reach[column])
            .Select(column => $"'{data.CovariateNames[column]}'");
        return string.Join(", ", names.Take(most));
    }

    private void CheckEvents(Dataset data)
    {
        if (data.HasEvents != (family == Family.Cox))
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"The Cox family, and no other, takes times with events. Use it together with Dataset.WithEvents, or neither.");
        }

        if (data.HasEvents && !data.Response.Any(EventTimes.IsEvent))
        {
            throw new InputException(
                InputProblem.ConstantResponse,
                $"No subject has an event, so there is nothing to predict. Check which subjects are marked as censored.");
        }
    }

    private void CheckResponses(Dataset data)
    {
        double[][] columns = [.. Enumerable.Range(0, data.ResponseCount).Select(data.ResponseColumn)];
        double[][] constant = [.. columns.Where(column => !column.AsSpan().ContainsAnyExcept(column[0]))];
        if (constant.Length >= (data.HasIndicators ? columns.Length : 1))
        {
            throw new InputException(
                InputProblem.ConstantResponse,
                $"The response is {constant[0][0]} for every subject, so there is nothing to predict. Choose another.");
        }

        if (family != Family.Gaussian || columns.Length == 1)
        {
            return;
        }

        double[] spreads = [.. columns.Select(MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation)];
        if (spreads.Max() > 5 * spreads.Min())
        {
            Warnings.Add(InvariantText.Of(
                $"The responses' standard deviations run from {spreads.Min():G3} to {spreads.Max():G3}, so the widest decides "
                + $"the sub-networks. Standardise them if they should count equally."));
        }
    }

    private void CheckCovariates(TrainingProblem problem)
    {
        if (problem.Basis.Redundant is [int redundant, ..])
        {
            throw new InputException(
                InputProblem.InvalidCovariate,
                $"The covariate '{problem.Data.CovariateNames[redundant]}' is constant, or a linear combination of the "
                + $"covariates before it. Leave it out.");
        }

        if (!double.IsFinite(problem.NullLoss))
        {
            // The effect of a covariate that orders the times grows until the risks underflow.
            bool ordersTimes = family == Family.Cox && problem.Data is { CovariateCount: > 0, Offset: null };
            ReportSeparation(problem, ordersTimes, certain: 0);
            throw new InputException(
                InputProblem.NonFinite,
                $"The loss overflows with the covariates alone. "
                + $"Rescale the response, and give any offset on the scale of the link.");
        }

        if (problem.Basis.Count > 1 && problem.Likelihood is SubjectLikelihood likelihood)
        {
            CheckSeparation(problem, likelihood);
        }
        else if (problem.Basis.Count > 1)
        {
            CheckOrdering(problem);
        }
    }

    private void CheckSeparation(TrainingProblem problem, SubjectLikelihood likelihood)
    {
        double[] predictors = problem.NullPredictors();
        double lossOfMean = 0;
        int certain = 0;
        bool isSeparated = HasClasses && problem.Data.Offset is null;
        for (int i = 0; i < predictors.Length; i++)
        {
            (int subject, int output) = Math.DivRem(i, problem.Outputs);
            double y = problem.Response[i];
            lossOfMean += problem.Weights[subject] * likelihood.Loss(y, likelihood.Link(problem.Means[output]));
            isSeparated &= y is 0 or 1 && likelihood.Loss(y, predictors[i]) < Math.Log(2) - 1e-9;
            bool canSeparate = family is Family.Binomial or Family.Poisson || (HasClasses && y == 1);
            if (canSeparate && likelihood.Curvature(y, predictors[i]) < 1e-6 * problem.WorkingWeight)
            {
                certain++;
            }
        }

        ReportSeparation(problem, isSeparated || problem.NullLoss <= (HasClasses ? 1e-7 : 1e-20) * lossOfMean, certain);
    }

    /// <summary>The same for families of ordered responses, whose predictors are centred.</summary>
    private void CheckOrdering(TrainingProblem problem)
    {
        double[] effects = [.. problem.NullPredictors().Zip(problem.Offset, (eta, offset) => eta - offset)];
        double median = MathNet.Numerics.Statistics.Statistics.Median(effects);
        int certain = effects.Count(effect => Math.Abs(effect - median) > CertainEffect);
        ReportSeparation(problem, problem.NullLoss <= 1e-2 * problem.WorkingWeight, certain);
    }

    private void ReportSeparation(TrainingProblem problem, bool isComplete, int certain)
    {
        if (isComplete)
        {
            throw new InputException(
                InputProblem.InvalidCovariate,
                $"The covariate {Strongest(problem, 1)} {(HasClasses ? "separates the classes" : "determines the response")}, "
                + $"alone or with the others, so the matrices can add nothing. Leave it out.");
        }

        if (certain > 0)
        {
            Warnings.Add(InvariantText.Of(
                $"The covariates alone decide the response of {certain} subject(s), most of all through "
                + $"{Strongest(problem, 3)}. Those subjects tell nothing about the matrices, and such an effect has no finite "
                + $"estimate. Consider merging or leaving out those covariates."));
        }
    }
}
