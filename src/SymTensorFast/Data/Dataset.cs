namespace SymTensorFast;

/// <summary>The subjects of a regression: their matrices, responses, covariates, weights and offsets.</summary>
/// <remarks>The stack is referenced and the rest is copied. An intercept is always fitted, so do not pass one.</remarks>
public sealed class Dataset
{
    /// <summary>Checks and gathers the parts.</summary>
    /// <param name="matrices">One matrix, or other array, a subject.</param>
    /// <param name="response">One value a subject.</param>
    /// <param name="covariates">Row-major, one row a subject; empty for none. They are not penalised.</param>
    /// <param name="weights">One non-negative value a subject, of which only the ratios matter; empty for equal weights.</param>
    /// <param name="offset">One known term of the linear predictor a subject; empty for none.</param>
    /// <param name="covariateNames">One name a covariate, for messages.</param>
    /// <exception cref="InputException">The sizes disagree, a value is not finite, or a weight is negative.</exception>
    public Dataset(
        TensorStack matrices,
        ReadOnlySpan<double> response,
        ReadOnlySpan<double> covariates = default,
        ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default,
        IReadOnlyList<string>? covariateNames = null)
    {
        ArgumentNullException.ThrowIfNull(matrices);
        Matrices = matrices;
        if (Subjects == 0)
        {
            throw new InputException(InputProblem.InsufficientData, $"The stack has no subjects.");
        }

        CovariateCount = covariateNames?.Count ?? (covariates.Length / Subjects);
        Response = Checked(response, 1, "response");
        Covariates = Checked(covariates, covariateNames is null && !covariates.IsEmpty ? Math.Max(1, CovariateCount) : CovariateCount, "covariates");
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

    internal double[] Response { get; }

    internal double[] Covariates { get; }

    internal double[]? Weights { get; }

    internal double[]? Offset { get; }

    internal string[] CovariateNames { get; }

    /// <summary>Some subjects, in the order given. Their matrices are a view, not a copy.</summary>
    public Dataset Select(ReadOnlySpan<int> subjects) => new(
        Matrices.Select(subjects),
        Gather(Response, 1, subjects),
        Gather(Covariates, CovariateCount, subjects),
        Gather(Weights, 1, subjects),
        Gather(Offset, 1, subjects),
        CovariateNames);

    /// <summary>The same subjects with other matrices.</summary>
    internal Dataset WithMatrices(TensorStack matrices) => new(matrices, Response, Covariates, Weights, Offset, CovariateNames);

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
