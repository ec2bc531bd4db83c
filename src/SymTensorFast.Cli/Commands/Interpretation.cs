using System.CommandLine;
using SymTensorFast.Cli.Options;
using SymTensorFast.Recurrence;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Commands;

/// <summary>What follows every final fit: how far disjoint halves agree, and what the model means on its subjects.</summary>
internal sealed class Interpretation
{
    public Option<int?> Pairs { get; } = Define.Count(
        "--agreement",
        "N",
        "Refit N pairs of disjoint halves, and say how far they agree; 5 by default with --size, else 0.",
        AgreementOptions.MostPairs,
        least: 0);

    /// <summary>Refuses what cannot be done before any time is spent.</summary>
    public void Require(CrossValidationOptions options, Invocation run)
    {
        if (run.Get(Pairs) is > 0 and int pairs)
        {
            Agreement.Require(options, new AgreementOptions { Pairs = pairs });
        }
    }

    public Findings Add(Findings found, Invocation run) => WithAgreement(found, run) with
    {
        Reading = ModelReading.Of(found.Cohort.Dataset, found.Model, run.Threads, run.Cancellation),
    };

    private Findings WithAgreement(Findings found, Invocation run)
    {
        var halves = new AgreementOptions { Strata = found.Options.Strata, Groups = found.Options.Groups };
        int pairs = run.Get(Pairs) ?? (found.HasSize && found.HasSubNetworks ? halves.Pairs : 0);
        if (pairs == 0)
        {
            return found;
        }

        try
        {
            return found with { Agreement = run.Terminal.WithProgress("Comparing halves", Measure) };
        }
        catch (InputException refusal)
        {
            // The fit itself is sound, and may have taken hours.
            return found with { OwnWarnings = [.. found.OwnWarnings, $"The halves could not be compared. {refusal.Message}"] };
        }

        AgreementResult Measure(IProgress<double>? progress) =>
            Agreement.Measure(found.Cohort.Dataset, found.Chosen, halves with { Pairs = pairs }, progress, run.Cancellation);
    }
}
