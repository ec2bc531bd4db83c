using SymTensorFast.Evaluation;
using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Commands;

/// <summary>Some subjects to fit, and how.</summary>
internal sealed record Analysis(Cohort Cohort, CrossValidationOptions Options)
{
    /// <summary>Other subjects, to confirm the fit on, with their groups.</summary>
    private (Dataset Data, int[]? Groups)? Aside { get; init; }

    /// <summary>The same without a share of the people, whom nothing sees before <see cref="Confirm"/>.</summary>
    public Analysis SetAside(double share)
    {
        Confirmation.RequireSubnetworks(Options.Method);
        (int[] training, int[] aside) = Confirmation.SetAside(Cohort.Dataset, share, Options);
        CrossValidationOptions within = Options with
        {
            Strata = Labels.Select(Options.Strata, training),
            Groups = Labels.Select(Options.Groups, training),
        };
        return new Analysis(Cohort.Select(training), within)
        {
            Aside = (Cohort.Dataset.Select(aside), Labels.Select(Options.Groups, aside)),
        };
    }

    /// <summary>Tests the sub-networks on those who were set aside, if any were.</summary>
    public Findings Confirm(Findings found) =>
        Aside is var (data, groups) ? found with { Confirmation = Confirmation.Test(found.Model, data, groups) } : found;
}
