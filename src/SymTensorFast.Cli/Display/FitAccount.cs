using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Display;

/// <summary>What a fit prints: its subjects before it starts, and its findings when it ends.</summary>
internal static class FitAccount
{
    private const int EdgesShown = 10;
    private const int FactorsShown = 5;
    private const int LeadersShown = 4;
    private const int LevelsShown = 30;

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

        CovariateCoding[] confounds = Findings.ConfoundsOf(cohort);
        string[][] removed = confounds is [] ? [] : [["Confounds", Columns(confounds)]];
        terminal.Print($"Read {Subjects(cohort.Report)} in {time.TotalSeconds:0.0} s.");
        terminal.PrintTable(
            [["Response", outcome], ["Covariates", Columns(cohort.Coding.Covariates[..^confounds.Length])], .. removed]);
    }

    public static string Subjects(ReadReport report) =>
        $"{Wording.Count(report.Ids.Count, "subject")} of {Wording.Count(report.RegionNames.Count, "region")}";

    /// <summary>The verdict comes last, where a terminal leaves it in view.</summary>
    public static void PrintFindings(Terminal terminal, Findings found, TimeSpan time)
    {
        var verdict = new Verdict(found);
        terminal.Print();
        PrintSettings(terminal, found, time);

        // A list of regions would be read as a finding, whatever stood below it.
        if (!found.IsEmpty && verdict.Belief != Belief.NothingFound)
        {
            PrintSubNetworks(terminal, found);
            PrintEdges(terminal, found, verdict.Belief);
        }

        PrintHeldOut(terminal, found);
        terminal.Print();
        foreach (string paragraph in verdict.Support.Prepend(verdict.Headline))
        {
            terminal.Print(paragraph);
        }
    }

    private static string Columns(CovariateCoding[] codings) => codings is []
        ? "none"
        : Wording.List(codings.Select(own => own.Levels is null ? own.Column : $"{own.Column} ({own.Levels.Length} levels)"), 12);

    private static void PrintSettings(Terminal terminal, Findings found, TimeSpan time)
    {
        string whole = found.Evaluation is not null ? " with the evaluation"
            : found.Stability is not null ? " with the refits"
            : "";
        string outcome = $"{Prose.Settings(found)}, in {time.TotalSeconds:0.0} s{whole}";
        string repeats = found.Options.Repeats > 1 ? $", repeated {found.Options.Repeats} times," : "";
        terminal.Print(
            found.Selection is null ? $"Fitted {outcome}{(found.Evaluation is null ? ", without cross-validation" : "")}."
            : found.IsByBic ? $"BIC chose {outcome}."
            : $"{found.Options.Folds}-fold cross-validation{repeats} chose {outcome}.");
        if (found is { Selection: { } selection, Evaluation: null, IsByBic: false })
        {
            terminal.Print($"{found.CriterionName}:");
            terminal.PrintTable(
                ["Covariates only", Digits.Three(selection.CovariatesOnlyError)],
                ["With the matrices", Digits.Three(selection.Error)]);
        }
    }

    private static void PrintSubNetworks(Terminal terminal, Findings found)
    {
        int count = found.Networks.Length;
        int most = found.HasSize ? SubNetworkPictures.MostPictures : FactorsShown;
        string noun = found.HasSubNetworks ? "sub-network" : "factor";
        string title = (count > most ? "The strongest of " : "") + Wording.Count(count, noun);
        if (!found.HasSubNetworks)
        {
            PrintTitled(terminal, $"{title}:", Tables.Factors(found, most, LeadersShown));
            return;
        }

        terminal.Print();
        terminal.Print($"{title}. {Prose.FrequencyKey(found)}".TrimEnd());
        foreach ((int component, Network network) in found.Networks.Take(most).Index())
        {
            terminal.Print($"  {Prose.Heading(found, component)}");
            int shown = found.HasSize ? network.Entries.Length : SubNetworkPictures.RegionsShown(network);
            foreach (string line in Prose.Members(found, component, shown))
            {
                terminal.Print($"     {line}");
            }
        }

        if (Prose.ShareKey(found) is { } key)
        {
            terminal.Print($"  {key}");
        }
    }

    private static void PrintEdges(Terminal terminal, Findings found, Belief belief)
    {
        if (belief == Belief.Replaceable && found.PatternEdges(1) is not [])
        {
            PrintTitled(terminal, "The strongest edges of the forward pattern:", Tables.Pattern(found, EdgesShown));
        }
        else if (found.Edges is not [])
        {
            string title = $"The strongest of {Wording.Count(found.Edges.Length, "edge")}:";
            PrintTitled(terminal, title, Tables.Edges(found, EdgesShown));
        }
    }

    private static void PrintHeldOut(Terminal terminal, Findings found)
    {
        if (found is { Evaluation.ByLevel: [_, ..] levels, Cohort.By: { } by })
        {
            string cut = levels.Count > LevelsShown ? $"the first {LevelsShown} of {levels.Count} levels" : "each level";
            PrintTitled(terminal, $"Held out, within {cut}:", Tables.Levels(found, by, LevelsShown));
        }

        if (found.Evaluation is not null)
        {
            terminal.Print();
            terminal.PrintTable([.. Tables.Metrics(found)]);
        }

        if (found.Confirmation is { Components: [_, ..] } confirmation)
        {
            PrintTitled(terminal, "On the subjects set aside:", Tables.Confirmation(confirmation));
        }
    }

    private static void PrintTitled(Terminal terminal, string title, IEnumerable<string[]> rows)
    {
        terminal.Print();
        terminal.Print(title);
        terminal.PrintTable([.. rows]);
    }
}
