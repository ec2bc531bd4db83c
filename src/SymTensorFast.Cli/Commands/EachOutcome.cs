using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Output;
using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Commands;

/// <summary>--each: analyses every response into a folder of its own, and lists them in one table.</summary>
internal sealed class EachOutcome(Outcomes outcomes, string folder, Invocation run)
{
    /// <summary>Analyses a cohort, and writes its results to the folder.</summary>
    public required Func<Cohort, string, Findings> Analyse { get; init; }

    /// <summary>One for each outcome that was fitted, or none.</summary>
    public required Func<IReadOnlyList<Findings>, double?[]> FamilywisePValues { get; init; }

    /// <param name="files">Null on a rank that writes nothing.</param>
    public void Run(OutputFiles? files)
    {
        OutcomeResult[] results = [.. outcomes.Names.Zip(OutcomeFolders.For(outcomes.Names), AnalyseOne)];
        int[] fitted = [.. Enumerable.Range(0, results.Length).Where(outcome => results[outcome].Found is not null)];
        if (fitted is [])
        {
            throw Refuse.Input(InputProblem.InsufficientData, $"No response could be fitted. {results[0].Failure}");
        }

        foreach ((int outcome, double? pValue) in fitted.Zip(FamilywisePValues([.. fitted.Select(i => results[i].Found!)])))
        {
            results[outcome] = results[outcome] with { FamilywisePValue = pValue };
        }

        var table = new OutcomeTable(results);
        files?.WriteText(OutcomeTable.FileName, table.Write);
        files?.Commit(run.Cancellation);
        Terminal terminal = run.Terminal;
        terminal.Print();
        terminal.PrintTable(table.PrintedRows());
        terminal.Print();
        terminal.Print($"Wrote a folder for each response to {folder}. Start with {Path.Combine(folder, OutcomeTable.FileName)}.");
    }

    private OutcomeResult AnalyseOne(string response, string subfolder)
    {
        try
        {
            using Cohort cohort = outcomes.For(response);
            Findings found = Analyse(cohort, Path.Combine(folder, subfolder));
            run.Terminal.Warn([.. found.Warnings.Except(outcomes.Report.Warnings).Select(warning => $"{response}: {warning}")]);
            run.Terminal.Print($"Fitted {response}.");
            return new OutcomeResult(response, found);
        }
        catch (InputException refusal)
        {
            run.Terminal.Warn([$"{response} was not fitted. {refusal.Message}"]);
            return new OutcomeResult(response, null, refusal.Message);
        }
    }
}
