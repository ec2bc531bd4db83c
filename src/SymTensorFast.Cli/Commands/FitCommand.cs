using System.CommandLine;
using SymTensorFast.Cli.Cluster;
using SymTensorFast.Cli.Options;
using SymTensorFast.Evaluation;
using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Commands;

internal sealed class FitCommand : FittingVerb
{
    private readonly Option<int?> _stability =
        Define.Count(
            "--stability", "N", "Refit on N halves of the subjects, and count how often each edge and region is chosen.");

    private readonly Option<double?> _confirm = Define.Number(
        "--confirm", "SHARE", "Set this share of the people aside, such as 0.3, and test each sub-network on them.");

    public FitCommand()
        : base("fit", "Choose the penalty by cross-validation, fit all subjects, and write the model, its edges and a report.") =>
        Accept([.. SharedOptions, _stability, _confirm]);

    protected override bool SharesSubjects(Invocation run) => !run.Has(_stability);

    protected override Findings Analyse(Cohort cohort, CrossValidationOptions options, LongJob job, Invocation run)
    {
        Analysis analysis = Prepare(new Analysis(cohort, options), run);
        return Examine(analysis, FitAll(analysis.Cohort, analysis.Options, run), job, run);
    }

    protected override IEnumerable<Attempt<Findings>> AnalyseEach(
        TensorStack stack, Analysis[] outcomes, LongJob job, Invocation run)
    {
        if (run.Mpi is not null)
        {
            throw Refuse.Option("fit --each runs in one process. Leave out --mpi, or give each process some of the responses.");
        }

        Attempt<Analysis>[] prepared = Array.ConvertAll(outcomes, outcome => Attempt.Of(() => Prepare(outcome, run)));
        return Attempt.Together(prepared, standing => FitEach(stack, standing, run))
            .Zip(prepared, (fit, analysis) => fit.Then(found => Examine(analysis.Value, found, job, run)));
    }

    /// <summary>Sets people aside, and refuses what cannot be done before any time is spent.</summary>
    private Analysis Prepare(Analysis analysis, Invocation run)
    {
        analysis = run.Get(_confirm) is { } share ? analysis.SetAside(share) : analysis;
        if (Halves(analysis.Options, run) is { } halves)
        {
            StabilitySelection.Require(analysis.Cohort.Dataset, analysis.Options, halves);
        }

        return analysis;
    }

    private Findings Examine(Analysis analysis, Findings found, LongJob job, Invocation run)
    {
        if (Halves(analysis.Options, run) is { } halves)
        {
            StabilityResult stability = job.Run(
                "Refitting on halves",
                runner => StabilitySelection.RunWith(found.Cohort.Dataset, found.Chosen, halves, runner, run.Cancellation));
            found = found with { Stability = stability };
        }

        return analysis.Confirm(found);
    }

    private StabilityOptions? Halves(CrossValidationOptions options, Invocation run) => run.Get(_stability) is { } subsamples
        ? new StabilityOptions { Subsamples = subsamples, Strata = options.Strata, Groups = options.Groups }
        : null;
}
