using System.Numerics.Tensors;
using SymTensorFast.Data;

namespace SymTensorFast;

/// <summary>The subjects of a regression: their matrices, responses, covariates, weights and offsets.</summary>
/// <remarks>The stack is referenced and the rest is copied. An intercept is always fitted, so do not pass one.</remarks>
public sealed class Dataset
{
    internal const int MostClasses = 100;

    /// <summary>Checks and gathers the parts.</summary>
    /// <param name="matrices">One matrix, or other array, a subject.</param>
    /// <param name="response">Row-major, <paramref name="responses"/> values a subject. Classes are numbered from 0.</param>
    /// <param name="covariates">Row-major, one row a subject; empty for none. They are not penalised.</param>
    /// <param name="weights">One non-negative value a subject, of which only the ratios matter; empty for equal weights.</param>
    /// <param name="offset">One known term of the linear predictor a subject; empty for none.</param>
    /// <param name="covariateNames">One name a covariate, for messages.</param>
    /// <param name="responses">How many Gaussian responses share the sub-networks.</param>
    /// <exception cref="InputException">The sizes disagree, a value is not finite, or a weight is negative.</exception>
    public Dataset(
        TensorStack matrices,
        ReadOnlySpan<double> response,
        ReadOnlySpan<double> covariates = default,
        ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default,
        IReadOnlyList<string>? covariateNames = null,
        int responses = 1)
    {
        ArgumentNullException.ThrowIfNull(matrices);
        Matrices = matrices;
        if (Subjects == 0)
        {
            throw new InputException(InputProblem.InsufficientData, $"The stack has no subjects.");
        }

        CovariateCount = covariateNames?.Count ?? (covariates.Length / Subjects);
        ResponseCount = responses >= 1
            ? responses
            : throw new InputException(InputProblem.SizeMismatch, $"The number of responses is {responses}. Give 1 or more.");
        Response = Checked(response, responses, "response");
        Covariates = Checked(
            covariates, covariateNames is null && !covariates.IsEmpty ? Math.Max(1, CovariateCount) : CovariateCount,
            "covariates");
        Weights = weights.IsEmpty ? null : Checked(weights, 1, "weights");
        Offset = offset.IsEmpty ? null : Checked(offset, 1, "offset");
        CovariateNames = [.. covariateNames ?? Enumerable.Range(0, CovariateCount).Select(column => $"#{column}")];

        if (Weights is not null && Array.FindIndex(Weights, weight => weight < 0) is >= 0 and int subject)
        {
            throw new InputException(
                InputProblem.InvalidOption, $"The weight of subject {subject} is {Weights[subject]}. Weights must be 0 or more.");
        }
    }

    /// <summary>The matrices.</summary>
    public TensorStack Matrices { get; }

    /// <summary>The number of subjects.</summary>
    public int Subjects => Matrices.Subjects;

    /// <summary>The number of covariates, not counting the intercept.</summary>
    public int CovariateCount { get; }

    internal int ResponseCount { get; }

    /// <summary>Whether the response is one indicator a class.</summary>
    internal bool HasIndicators { get; init; }

    internal bool HasSeveralResponses => ResponseCount > 1 && !HasIndicators;

    /// <summary>Whether the response is a time, negated where it is censored. A censored time of 0 is -0.</summary>
    internal bool HasEvents { get; init; }

    /// <summary>How many of the covariates, at the end, are confounds.</summary>
    internal int ConfoundCount { get; private init; }

    internal double[] Response { get; }

    internal double[] Covariates { get; }

    internal double[]? Weights { get; }

    internal double[]? Offset { get; }

    internal string[] CovariateNames { get; }

    /// <summary>Some subjects, in the order given. Their matrices are a view, not a copy.</summary>
    public Dataset Select(ReadOnlySpan<int> subjects) => new(
        Matrices.Select(subjects),
        Gather(Response, ResponseCount, subjects),
        Gather(Covariates, CovariateCount, subjects),
        Gather(Weights, 1, subjects),
        Gather(Offset, 1, subjects),
        CovariateNames,
        ResponseCount)
    { HasIndicators = HasIndicators, HasEvents = HasEvents, ConfoundCount = ConfoundCount };

    /// <summary>
    /// The same subjects, whose last covariates are confounds: they predict nothing, and their linear effect is removed from
    /// every entry of the matrices. Each training fold learns the slopes anew. A model still takes them as its last covariates.
    /// </summary>
    /// <param name="count">How many of the covariates are confounds.</param>
    /// <exception cref="InputException">There are not so many covariates.</exception>
    public Dataset WithConfounds(int count) => count >= 0 && count <= CovariateCount
        ? With(confounds: count)
        : throw new InputException(
            InputProblem.SizeMismatch,
            $"There are {count} confounds and {CovariateCount} covariates. Give the confounds as the last covariates.");

    /// <summary>The same subjects for <see cref="Family.Cox"/>: each response is the time of an event, or of censoring.</summary>
    /// <param name="events">For each subject, whether its event happened.</param>
    /// <exception cref="InputException">There is not one time and one flag a subject, or a time is negative.</exception>
    public Dataset WithEvents(ReadOnlySpan<bool> events) =>
        new(Matrices, EventTimes.Code(this, events), Covariates, Weights, Offset, CovariateNames)
        {
            HasEvents = true,
            ConfoundCount = ConfoundCount,
        };

    /// <summary>The same subjects, with some parts replaced.</summary>
    internal Dataset With(
        TensorStack? matrices = null, double[]? response = null, double[]? covariates = null, string[]? names = null,
        int? confounds = null) =>
        new(matrices ?? Matrices, response ?? Response, covariates ?? Covariates, Weights, Offset, names ?? CovariateNames,
            ResponseCount)
        {
            HasIndicators = HasIndicators,
            HasEvents = HasEvents,
            ConfoundCount = confounds ?? ConfoundCount,
        };

    /// <summary>The same subjects, with one indicator a class in place of the classes' numbers.</summary>
    internal Dataset WithIndicators(int classes)
    {
        double[] indicators = new double[Subjects * classes];
        for (int subject = 0; subject < Subjects; subject++)
        {
            indicators[(subject * classes) + (int)Response[subject]] = 1;
        }

        return new(Matrices, indicators, Covariates, Weights, Offset, CovariateNames, classes)
        {
            HasIndicators = true,
            ConfoundCount = ConfoundCount,
        };
    }

    /// <summary>The weights as shares of their sum.</summary>
    internal double[] WeightShares()
    {
        double[] shares = new double[Subjects];
        Array.Fill(shares, 1);
        Weights?.CopyTo(shares, 0);
        TensorPrimitives.Divide(shares, TensorPrimitives.Sum<double>(shares), shares);
        return shares;
    }

    /// <summary>One value a subject: its class, or its first response.</summary>
    internal double[] LeadingResponse() =>
        HasIndicators ? [.. Response.Chunk(ResponseCount).Select(row => (double)Array.IndexOf(row, 1))] : ResponseColumn(0);

    internal double[] ResponseColumn(int output) =>
        ResponseCount == 1 ? Response : [.. Response.Where((_, index) => index % ResponseCount == output)];

    private static double[]? Gather(double[]? values, int width, ReadOnlySpan<int> subjects)
    {
        if (values is null)
        {
            return null;
        }

        double[] gathered = new double[subjects.Length * width];
        for (int i = 0; i < subjects.Length; i++)
        {
            values.AsSpan(subjects[i] * width, width).CopyTo(gathered.AsSpan(i * width));
        }

        return gathered;
    }

    private double[] Checked(ReadOnlySpan<double> values, int width, string name)
    {
        Data.SubjectValues.Require(values, Subjects, width, name);
        return values.ToArray();
    }
}
