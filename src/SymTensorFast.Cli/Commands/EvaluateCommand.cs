using System.CommandLine;
using SymTensorFast.Cli.Cluster;
using SymTensorFast.Cli.Options;
using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Commands;

internal sealed class EvaluateCommand : FittingVerb
{
    private readonly Option<int?> _innerFolds =
        Define.Count("--inner-folds", "K", "The folds that tune; as many as --folds by default.");

    private readonly Option<int?> _permutations = Define.Count(
        "--permutations", "N", "Repeat it all on N permuted responses, for a p-value. An interrupted run resumes.", least: 0);

    public EvaluateCommand()
        : base(
            "evaluate",
            "Score the whole procedure by nested cross-validation, beside ridge and the covariates alone; then fit.") =>
        Accept([.. SharedOptions, _innerFolds, _permutations]);

    protected override Findings Analyse(Cohort cohort, CrossValidationOptions options, LongJob job, Invocation run)
    {
        var nested = new EvaluationOptions
        {
            Tuning = options with { Folds = run.Get(_innerFolds) ?? options.Folds, Repeats = 1 },
            Folds = options.Folds,
            Repeats = options.Repeats,
            Permutations = run.Get(_permutations) ?? 0,
        };
        EvaluationResult result =
            job.Run("Evaluating", runner => NestedCrossValidation.EvaluateWith(cohort.Dataset, nested, runner, run.Cancellation));
        return FitAll(cohort, nested.Tuning, run) with { Evaluation = result };
    }
}
