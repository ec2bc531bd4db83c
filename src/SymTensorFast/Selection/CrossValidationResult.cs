using SymTensorFast.Fitting;

namespace SymTensorFast;

/// <summary>The held-out error of one setting in one fold.</summary>
public sealed class FoldError
{
    internal FoldError(Setting setting, double penalty, Transform transform, int fold, double error)
    {
        Rank = setting.Rank;
        Shrinkage = setting.Shrinkage;
        Size = setting.Size?.Count;
        Penalty = penalty;
        Transform = transform;
        Fold = fold;
        Error = error;
    }

    /// <summary>The rank that was tried.</summary>
    public int Rank { get; }

    /// <summary>The shrinkage that was tried.</summary>
    public double Shrinkage { get; }

    /// <summary>The penalty that was tried.</summary>
    public double Penalty { get; }

    /// <summary>The size that was tried, if any: of each component, or of all where they share a budget.</summary>
    public int? Size { get; }

    /// <summary>The transform that was tried.</summary>
    public Transform Transform { get; }

    /// <summary>The fold, from 0; the folds of each further repeat carry on the count.</summary>
    public int Fold { get; }

    /// <summary>The mean deviance of the fold's subjects: for the Gaussian family, their mean squared error.</summary>
    public double Error { get; }
}

/// <summary>The held-out error at one size.</summary>
public sealed class SizeError
{
    internal SizeError(int size, double regions, double error, double standardError)
    {
        Size = size;
        Regions = regions;
        Error = error;
        StandardError = standardError;
    }

    /// <summary>The limit: on each component, or on all where they share a budget.</summary>
    public int Size { get; }

    /// <summary>The regions of all components added up, on average over the folds.</summary>
    public double Regions { get; }

    /// <summary>The mean held-out deviance.</summary>
    public double Error { get; }

    /// <summary>Of that mean, over the folds.</summary>
    public double StandardError { get; }
}

/// <summary>All that a search gives beside the model.</summary>
internal sealed record SearchSummary(
    FitOptions Chosen, double Error, double CovariatesOnlyError, IReadOnlyList<FoldError> FoldErrors,
    IReadOnlyList<SizeError> SizeCurve, double? RidgeError);

/// <summary>The setting with the least held-out error, fitted to all subjects.</summary>
/// <typeparam name="TModel">The kind of model.</typeparam>
public sealed class CrossValidationResult<TModel>
    where TModel : RegressionModel
{
    internal CrossValidationResult(FitResult<TModel> fit, SearchSummary summary)
    {
        Fit = fit;
        Summary = summary;
    }

    /// <summary>The chosen setting, as the options of one fit.</summary>
    public FitOptions Chosen => Summary.Chosen;

    /// <summary>The final model. It holds the chosen penalty and shrinkage.</summary>
    public TModel Model => Fit.Model;

    /// <summary>The final fit, with its convergence status.</summary>
    public FitResult<TModel> Fit { get; }

    /// <summary>The chosen rank. The model has fewer components where the penalty removed some.</summary>
    public int Rank => Chosen.Rank;

    /// <summary>
    /// The mean held-out deviance of the chosen setting. Having been chosen as the least, it is a little optimistic.
    /// </summary>
    public double Error => Summary.Error;

    /// <summary>The mean held-out deviance, on the same folds, of the intercept and covariates alone.</summary>
    public double CovariatesOnlyError => Summary.CovariatesOnlyError;

    /// <summary>Every setting that was tried, in every fold.</summary>
    public IReadOnlyList<FoldError> FoldErrors => Summary.FoldErrors;

    /// <summary>
    /// The least error at each of rising sizes, with the chosen rank; empty without a size. Beyond the sizes that were tried,
    /// it has the rough fits that pruning passed through.
    /// </summary>
    public IReadOnlyList<SizeError> SizeCurve => Summary.SizeCurve;

    /// <summary>That of ridge regression on the same folds, if <see cref="CrossValidationOptions.ScoresRidge"/>.</summary>
    internal double? RidgeError => Summary.RidgeError;

    internal SearchSummary Summary { get; }

    internal CrossValidationResult<TOther> As<TOther>()
        where TOther : RegressionModel => new(Fit.As<TOther>(), Summary);
}
