using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Display;

/// <summary>What a fit prints: its subjects before it starts, and its findings when it ends.</summary>
internal static class FitAccount
{
    private const int EdgesShown = 10;
    private const int NetworksShown = 5;
    private const int RegionsShown = 4;

    public static void PrintSubjects(Terminal terminal, Cohort cohort, TimeSpan time)
    {
        ResponseCoding response = cohort.Coding.Response!;
        int subjects = cohort.Dataset.Subjects;
        string outcome = $"{Prose.Response(response)}, {Names.Of(cohort.Family)}";
        if (response.IsMultinomial)
        {
            outcome += $" with the classes {Wording.List(cohort.Classes.Select(Wording.Quote), 10)}";
        }
        else if (cohort.Classes is [string negative, string positive])
        {
            int positives = cohort.Observed.AsSpan().Count(1);
            outcome += $"; "
                + $"the positive class is '{positive}' ({positives} subjects), against '{negative}' ({subjects - positives})";
        }

        IEnumerable<string> covariates = cohort.Coding.Covariates.Select(covariate =>
            covariate.Levels is { } levels ? $"{covariate.Column} ({levels.Length} levels)" : covariate.Column);
        terminal.Print($"Read {Subjects(cohort.Report)} in {time.TotalSeconds:0.0} s.");
        terminal.PrintTable(["Response", outcome], ["Covariates", covariates.Any() ? Wording.List(covariates, 12) : "none"]);
    }

    public static string Subjects(ReadReport report) =>
        $"{Wording.Count(report.Ids.Count, "subject")} of {Wording.Count(report.RegionNames.Count, "region")}";

    public static void PrintFindings(Terminal terminal, Findings found, TimeSpan time)
    {
        string whole =
            found.Evaluation is not null ? " with the evaluation" : found.Stability is not null ? " with the refits" : "";
        string took = $"in {time.TotalSeconds:0.0} s{whole}";
        terminal.Print();
        if (found.Selection is { } selection)
        {
            string repeats = found.Options.Repeats > 1 ? $", repeated {found.Options.Repeats} times," : "";
            terminal.Print($"{found.Options.Folds}-fold cross-validation{repeats} chose {Prose.Settings(found)}, {took}.");
            if (found.Evaluation is null)
            {
                terminal.Print($"Held-out {found.ErrorName}:");
                terminal.PrintTable(["Covariates only", $"{selection.CovariatesOnlyError:G4}"],
                    ["With the matrices", $"{selection.Error:G4}"]);
            }
        }
        else
        {
            terminal.Print($"Fitted {Prose.Settings(found)}, {took}, without cross-validation.");
        }

        if (!found.IsEmpty)
        {
            int count = found.Networks.Length;
            terminal.Print();
            terminal.Print($"{(count > NetworksShown ? "The strongest of " : "")}{Wording.Count(count, "sub-network")}:");
            terminal.PrintTable([.. Report.NetworkRows(found, NetworksShown, RegionsShown)]);
        }

        if (found.Edges is not [])
        {
            terminal.Print();
            terminal.Print($"The strongest of {Wording.Count(found.Edges.Length, "edge")}:");
            terminal.PrintTable([.. Report.EdgeRows(found, EdgesShown)]);
        }

        if (found.Evaluation is not null)
        {
            terminal.Print();
            terminal.PrintTable([.. Report.MetricRows(found)]);
        }

        terminal.Print();
        Array.ForEach(Prose.Verdict(found), terminal.Print);
    }
}
