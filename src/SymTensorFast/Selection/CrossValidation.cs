using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Losses;
using SymTensorFast.Problems;

namespace SymTensorFast.Selection;

/// <summary>One run of cross-validation. Each task's result depends on its inputs alone, so threads change nothing.</summary>
internal static class CrossValidation
{
    public static CrossValidationResult<RegressionModel> Run(
        TrainingProblem problem, CrossValidationOptions options, IProgress<double>? listener, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();

        // Folds only rank settings, and a far looser tolerance barely moves their errors.
        double tolerance = Math.Max(options.Tolerance, Math.Min(0.15, 15 * options.Tolerance));
        using var folds = new FoldSet(problem, new FoldPlan(problem, options), options, tolerance, worker);
        double covariatesOnlyError = folds.Pool(folds.Map(worker, (_, fold, lane) =>
            fold.HeldOut is null ? Bic.Of(fold, fold.NullLoss, 0) : Predictors.CovariatesOnlyError(fold, lane)));

        var progress = new SearchProgress(listener);
        Choice choice = options.HasSize
            ? new SizeSearch(options, folds, progress, worker).Run()
            : new PenaltySearch(options, folds, progress, worker).Run();
        if (folds.Whole.Rounded is not null && choice.Chosen.Error < Rounding.LeastLoss * covariatesOnlyError)
        {
            CrossValidationOptions exactly = options with { Shortcuts = options.Shortcuts & ~Shortcuts.Rounding };
            CrossValidationResult<RegressionModel> again = Run(problem, exactly, listener: null, worker);
            progress.Finish();
            return again;
        }

        double? ridgeError = options is { HasSize: true, ScoresRidge: true, Criterion: Criterion.Cv }
            ? RidgePath.RoughError(folds, worker)
            : null;
        FitResult<RegressionModel> fit = FinalFit.Of(folds, choice, worker);
        progress.Finish();

        Transform transform = fit.Model.Transform;
        FitOptions chosen = choice.Chosen.Setting.At(choice.Chosen.Penalty) with { Transform = transform };
        FoldError[] errors = [.. choice.Tried.SelectMany(trial =>
            trial.Fits.Select((own, fold) => new FoldError(trial.Setting, trial.Penalty, transform, fold, own.Error)))];
        return new(
            fit, new SearchSummary(chosen, choice.Chosen.Error, covariatesOnlyError, errors, choice.SizeCurve, ridgeError));
    }
}
