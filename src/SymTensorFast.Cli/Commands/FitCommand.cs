using System.CommandLine;
using SymTensorFast.Cli.Cluster;
using SymTensorFast.Cli.Options;
using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Commands;

internal sealed class FitCommand : FittingVerb
{
    private readonly Option<int?> _stability =
        Define.Count(
            "--stability", "N", "Refit on N halves of the subjects, and count how often each edge and region is chosen.");

    public FitCommand()
        : base("fit", "Choose the penalty by cross-validation, fit all subjects, and write the model, its edges and a report.") =>
        Accept([.. SharedOptions, _stability]);

    protected override Findings Analyse(Cohort cohort, CrossValidationOptions options, LongJob job, Invocation run)
    {
        if (run.Get(_stability) is not { } subsamples)
        {
            return run.IsFirstRank ? FitAll(cohort, options, run) : throw new RankRetiredException();
        }

        var halves = new StabilityOptions { Subsamples = subsamples, Strata = options.Strata, Groups = options.Groups };
        StabilitySelection.Require(cohort.Dataset, options, halves);
        Findings found = FitAll(cohort, options, run);
        return found with
        {
            Stability = job.Run("Refitting on halves",
                runner => StabilitySelection.RunWith(cohort.Dataset, found.Chosen, halves, runner, run.Cancellation)),
        };
    }
}
