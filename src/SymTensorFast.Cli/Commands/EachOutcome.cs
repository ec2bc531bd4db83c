using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Output;
using SymTensorFast.Evaluation;
using SymTensorFast.Execution;
using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Commands;

/// <summary>--each: writes every response's findings into a folder of its own, and lists them in one table.</summary>
internal sealed class EachOutcome(Outcomes outcomes, string folder, Invocation run)
{
    /// <summary>Completes one response's findings. It may print, and uses every thread.</summary>
    public required Func<Findings, Findings> Interpret { get; init; }

    /// <summary>Writes one response's findings to a folder, and returns them as written. Threads call it side by side.</summary>
    public required Func<Findings, string, Findings> Write { get; init; }

    /// <param name="attempts">One a response.</param>
    /// <param name="files">Where the table goes.</param>
    public void Report(Attempt<Findings>[] attempts, OutputFiles files)
    {
        OutcomeResult[] results = [
            .. outcomes.Names.Zip(OutcomeFolders.For(outcomes.Names), attempts).Chunk(run.Threads).SelectMany(WriteSome),
        ];
        if (Array.TrueForAll(results, result => result.Found is null))
        {
            throw Refuse.Input(InputProblem.InsufficientData, $"No response could be fitted. {results[0].Failure}");
        }

        AddFamilywisePValues(results);
        var table = new OutcomeTable(results);
        files.WriteText(OutcomeTable.FileName, table.Write);
        files.Commit(run.Cancellation);
        Terminal terminal = run.Terminal;
        terminal.Print();
        terminal.PrintTable(table.PrintedRows());
        terminal.Print();
        string path = Path.Combine(folder, OutcomeTable.FileName);
        terminal.Print($"Wrote a folder for each response to {folder}. Start with {path}.");
    }

    private static void AddFamilywisePValues(OutcomeResult[] results)
    {
        int[] tested = [.. Enumerable.Range(0, results.Length).Where(i => results[i].Found?.Evaluation?.PValue is not null)];
        double[] corrected = NestedCrossValidation.FamilywisePValues([.. tested.Select(i => results[i].Found!.Evaluation!)]);
        foreach ((int outcome, double pValue) in tested.Zip(corrected))
        {
            results[outcome] = results[outcome] with { FamilywisePValue = pValue };
        }
    }

    private IEnumerable<OutcomeResult> WriteSome((string Response, string Subfolder, Attempt<Findings> Attempt)[] some)
    {
        Attempt<Findings>[] complete = Array.ConvertAll(some, outcome => outcome.Attempt.Then(Interpret));
        using var worker = new Worker { Threads = some.Length };
        Attempt<Findings>[] written = worker.Map(
            some.Length, (i, _) => complete[i].Then(found => Write(found, Path.Combine(folder, some[i].Subfolder))));
        return some.Zip(written, (outcome, attempt) => Announce(outcome.Response, attempt));
    }

    private OutcomeResult Announce(string response, Attempt<Findings> written)
    {
        if (written.Refusal is { } refusal)
        {
            run.Terminal.Warn([$"{response} was not fitted. {refusal.Message}"]);
            return new OutcomeResult(response, null, refusal.Message);
        }

        IEnumerable<string> own = written.Value.Warnings.Except(outcomes.Report.Warnings);
        run.Terminal.Warn([.. own.Select(warning => $"{response}: {warning}")]);
        return new OutcomeResult(response, written.Value);
    }
}
