namespace SymTensorFast;

/// <summary>What is wrong with an input. More kinds may be added.</summary>
public enum InputProblem
{
    /// <summary>An option is outside its range, or does not go with another.</summary>
    InvalidOption,

    /// <summary>A value is infinite, or NaN where missing values are not allowed.</summary>
    NonFinite,

    /// <summary>Two inputs disagree in size.</summary>
    SizeMismatch,

    /// <summary>A matrix is not symmetric.</summary>
    Asymmetric,

    /// <summary>The response is the same for every subject.</summary>
    ConstantResponse,

    /// <summary>A response is one that the family cannot produce.</summary>
    ResponseOutOfRange,

    /// <summary>The rank is below 1 or above the number of regions.</summary>
    InvalidRank,

    /// <summary>The subjects cannot be split into the folds asked for.</summary>
    InvalidFolds,

    /// <summary>A covariate is constant, collinear with others, or separates the classes.</summary>
    InvalidCovariate,

    /// <summary>Too few subjects, or too little variation among their matrices, to fit anything.</summary>
    InsufficientData,

    /// <summary>A file is absent, unreadable, damaged or ambiguous.</summary>
    InvalidFile,
}

/// <summary>Input that cannot be used. The message names the place, the cause and the remedy.</summary>
public sealed class InputException : ArgumentException
{
    internal InputException(InputProblem problem, InvariantText message, Exception? cause = null)
        : base(InvariantText.Of(message), cause)
    {
        Problem = problem;
    }

    /// <summary>The kind of problem, for callers that handle some and not others.</summary>
    public InputProblem Problem { get; }
}
