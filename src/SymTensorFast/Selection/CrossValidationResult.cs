using SymTensorFast.Penalties;

namespace SymTensorFast;

/// <summary>The held-out error of one setting in one fold.</summary>
public sealed class FoldError
{
    internal FoldError(int rank, double shrinkage, double penalty, int fold, double error) =>
        (Rank, Shrinkage, Penalty, Fold, Error) = (rank, shrinkage, penalty, fold, error);

    /// <summary>The rank that was tried.</summary>
    public int Rank { get; }

    /// <summary>The shrinkage that was tried.</summary>
    public double Shrinkage { get; }

    /// <summary>The penalty that was tried.</summary>
    public double Penalty { get; }

    /// <summary>The fold, from 0; the folds of each further repeat carry on the count.</summary>
    public int Fold { get; }

    /// <summary>The mean deviance of the fold's subjects: for the Gaussian family, their mean squared error.</summary>
    public double Error { get; }
}

/// <summary>The setting with the least held-out error, fitted to all subjects.</summary>
/// <typeparam name="TModel">The kind of model.</typeparam>
public sealed class CrossValidationResult<TModel>
    where TModel : RegressionModel
{
    internal CrossValidationResult(
        FitResult<TModel> fit, int rank, double error, double covariatesOnlyError, FoldError[] foldErrors) =>
        (Fit, Rank, Error, CovariatesOnlyError, FoldErrors) = (fit, rank, error, covariatesOnlyError, foldErrors.AsReadOnly());

    /// <summary>The final model. It holds the chosen penalty and shrinkage.</summary>
    public TModel Model => Fit.Model;

    /// <summary>The final fit, with its convergence status.</summary>
    public FitResult<TModel> Fit { get; }

    /// <summary>The chosen rank. The model has fewer components where the penalty removed some.</summary>
    public int Rank { get; }

    /// <summary>
    /// The mean held-out deviance of the chosen setting. Having been chosen as the least, it is a little optimistic.
    /// </summary>
    public double Error { get; }

    /// <summary>The mean held-out deviance, on the same folds, of the intercept and covariates alone.</summary>
    public double CovariatesOnlyError { get; }

    /// <summary>Every setting that was tried, in every fold.</summary>
    public IReadOnlyList<FoldError> FoldErrors { get; }

    internal CrossValidationResult<TOther> As<TOther>()
        where TOther : RegressionModel => new(Fit.As<TOther>(), Rank, Error, CovariatesOnlyError, [.. FoldErrors]);
}
