using System.CommandLine;
using SymTensorFast.Cli.Cluster;
using SymTensorFast.Cli.Options;
using SymTensorFast.Evaluation;
using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Commands;

internal sealed class EvaluateCommand : FittingVerb
{
    private readonly Option<int?> _innerFolds =
        Define.Count("--inner-folds", "K", "The folds that tune; as many as --folds by default.");

    private readonly Option<int?> _permutations = Define.Count(
        "--permutations", "N", "Repeat it all on N permuted responses, for a p-value. An interrupted run resumes.", least: 0);

    private readonly Option<Rival[]?> _baselines = Define.Choices<Rival>(
        "--baselines", "A,B", "The rivals to score on the same folds; all by default. Ridge is always scored.");

    public EvaluateCommand()
        : base(
            "evaluate",
            "Score the whole procedure by nested cross-validation, beside ridge, the lasso and CPM; then fit.") =>
        Accept([.. SharedOptions, .. EvaluatingOptions, _innerFolds, _baselines, _permutations]);

    private enum Rival
    {
        None,
        Ridge,
        Lasso,
        Cpm,
    }

    protected override Findings Analyse(Cohort cohort, CrossValidationOptions options, LongJob job, Invocation run)
    {
        EvaluationOptions nested = Nest(cohort, options, run);
        EvaluationResult result =
            job.Run("Evaluating", runner => NestedCrossValidation.EvaluateWith(cohort.Dataset, nested, runner, run.Cancellation));
        return FitAll(cohort, nested.Tuning, run) with { Evaluation = result };
    }

    protected override IEnumerable<Attempt<Findings>> AnalyseEach(
        TensorStack stack, Analysis[] outcomes, LongJob job, Invocation run)
    {
        (Dataset, EvaluationOptions Options)[] nested =
            [.. outcomes.Select(outcome => (outcome.Cohort.Dataset, Nest(outcome.Cohort, outcome.Options, run)))];
        Attempt<EvaluationResult>[] results =
            job.Run("Evaluating", runner => OutcomeEvaluations.Run(stack, nested, runner, run.Cancellation));
        Attempt<Analysis>[] evaluated =
            [.. results.Select((result, i) => result.Then(_ => outcomes[i] with { Options = nested[i].Options.Tuning }))];
        return Attempt.Together(evaluated, standing => FitEach(stack, standing, run))
            .Zip(results, (fit, result) => fit.Then(found => found with { Evaluation = result.Value }));
    }

    private EvaluationOptions Nest(Cohort cohort, CrossValidationOptions options, Invocation run) => new()
    {
        Tuning = options with { Folds = run.Get(_innerFolds) ?? options.Folds, Repeats = 1 },
        Folds = options.Folds,
        Repeats = options.Repeats,
        FoldLabels = cohort.Folds?.Codes,
        Levels = cohort.By?.Codes,
        Baselines = ReadBaselines(run),
        Permutations = run.Get(_permutations) ?? 0,
    };

    private Baselines ReadBaselines(Invocation run)
    {
        Rival[] rivals = run.Get(_baselines) ?? [Rival.Lasso, Rival.Cpm];
        return (rivals.Contains(Rival.Lasso) ? Baselines.Lasso : 0) | (rivals.Contains(Rival.Cpm) ? Baselines.Cpm : 0);
    }
}
