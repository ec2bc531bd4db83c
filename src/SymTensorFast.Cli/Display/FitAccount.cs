using SymTensorFast.Cli.Options;
using SymTensorFast.Cli.Output;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Display;

/// <summary>What a fit prints: its subjects before it starts, and its findings when it ends.</summary>
internal static class FitAccount
{
    private const int EdgesShown = 10;
    private const int ComponentsShown = 5;
    private const int RegionsShown = 4;

    public static void PrintSubjects(Terminal terminal, Cohort cohort, TimeSpan time)
    {
        ResponseCoding response = cohort.Coding.Response!;
        int subjects = cohort.Dataset.Subjects;
        string outcome = $"{(response.IsLogged ? $"log({response.Column})" : response.Column)}, {Names.Of(cohort.Family)}";
        if (cohort.Classes is [string negative, string positive])
        {
            int positives = cohort.Observed.AsSpan().Count(1);
            outcome += $"; the positive class is '{positive}' ({positives} subjects), against '{negative}' ({subjects - positives})";
        }

        IEnumerable<string> covariates = cohort.Coding.Covariates.Select(covariate =>
            covariate.Levels is { } levels ? $"{covariate.Column} ({levels.Length} levels)" : covariate.Column);
        terminal.Print($"Read {Subjects(cohort.Report)} in {time.TotalSeconds:0.0} s.");
        terminal.PrintTable(["Response", outcome], ["Covariates", covariates.Any() ? Wording.List(covariates, 12) : "none"]);
    }

    public static string Subjects(ReadReport report) =>
        $"{Wording.Count(report.Ids.Count, "subject")} of {Wording.Count(report.RegionNames.Count, "region")}";

    public static void PrintFindings(Terminal terminal, FitOutcome outcome)
    {
        SymmetricModel model = outcome.Fit.Model;
        string settings = $"rank {outcome.Rank}, penalty {model.Penalty:G4}, shrinkage {model.Shrinkage:G4}";
        terminal.Print();
        if (outcome.Selection is { } selection)
        {
            string repeats = outcome.Options.Repeats > 1 ? $", repeated {outcome.Options.Repeats} times," : "";
            terminal.Print(
                $"{outcome.Options.Folds}-fold cross-validation{repeats} chose {settings}, in {outcome.FitTime.TotalSeconds:0.0} s.");
            PrintHeldOutError(terminal, selection, outcome.Cohort.Dataset.CovariateCount > 0);
        }
        else
        {
            terminal.Print($"Fitted {settings}, in {outcome.FitTime.TotalSeconds:0.0} s, without cross-validation.");
        }

        terminal.Print();
        if (outcome.Edges is [])
        {
            terminal.Print("The model has no edges: at this penalty, no connection helps to predict the response.");
            return;
        }

        IReadOnlyList<string> names = outcome.Cohort.Report.RegionNames;
        PrintComponents(terminal, model, names);
        terminal.Print();
        terminal.Print($"The strongest of {Wording.Count(outcome.Edges.Length, "edge")}:");
        terminal.PrintTable(
        [
            ["Coefficient", "Region", "Region"],
            .. outcome.Edges.Take(EdgesShown).Select(edge => new[] { Signed(edge.Coefficient), names[edge.Region1], names[edge.Region2] }),
        ]);
    }

    private static void PrintHeldOutError(Terminal terminal, CrossValidationResult<SymmetricModel> selection, bool hasCovariates)
    {
        double gain = 100 * (1 - (selection.Error / selection.CovariatesOnlyError));
        string verdict = gain >= 0.05 ? $"{gain:0.0}% lower; a little optimistic, as it was chosen for that" : "no better";
        terminal.Print($"Held-out {(selection.Model.Family == Family.Gaussian ? "mean squared error" : "mean deviance")}:");
        terminal.PrintTable(
            [hasCovariates ? "Covariates only" : "Covariates only (none: the mean)", $"{selection.CovariatesOnlyError:G4}", ""],
            ["With the matrices", $"{selection.Error:G4}", $"({verdict})"]);
    }

    private static void PrintComponents(Terminal terminal, SymmetricModel model, IReadOnlyList<string> names)
    {
        string[] Row(double weight, int component)
        {
            int[] regions = [.. Enumerable.Range(0, model.Regions).Where(region => model.Factors[component][region] != 0)];
            IEnumerable<int> leading = regions.OrderByDescending(region => Math.Abs(model.Factors[component][region]));
            return [Signed(weight), $"{regions.Length}", string.Join(", ", leading.Take(RegionsShown).Select(region => names[region]))];
        }

        int count = model.Weights.Length;
        terminal.Print($"{(count > ComponentsShown ? "The strongest of " : "")}{Wording.Count(count, "sub-network")}:");
        terminal.PrintTable([["Weight", "Regions", "Led by"], .. model.Weights.Take(ComponentsShown).Select(Row)]);
    }

    private static string Signed(double value) => $"{(value > 0 ? "+" : "")}{value:G4}";
}
