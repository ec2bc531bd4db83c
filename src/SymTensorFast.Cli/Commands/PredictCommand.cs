using System.CommandLine;
using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Options;
using SymTensorFast.Cli.Output;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Commands;

internal sealed class PredictCommand : Verb
{
    private readonly Option<string?> _model = Define.Text("--model", "FILE", "The model.json of a fit, or its folder.")
        .AsRequired();
    private readonly SourceOptions _source = new();
    private readonly ColumnOptions _columns = new();
    private readonly Option<string?> _out = Define.Text("--out", "FILE", "The CSV file to write. Scores go beside it.")
        .AsRequired();

    public PredictCommand()
        : base("predict", "Apply a saved model to new subjects, with the measure and coding that it was fitted with.") =>
        Accept([_model, .. _source.All, .. _columns.ForRows, _columns.Response, _columns.Event, _out]);

    protected override void Execute(Invocation run)
    {
        string path = run.Get(_out)!;
        string modelPath = ModelPath(run.Get(_model)!);
        string? table = run.Get(_columns.Table);
        string?[] inputs = [modelPath, table, .. _source.Paths(run)];
        string scoresPath = Beside(path, ScoreTable.FileName);
        string confirmationPath = Beside(path, ConfirmationTable.FileName);
        using var files = new OutputFiles([path, scoresPath, confirmationPath], inputs);

        SavedModel saved = WithEvent(WithResponse(WithRepetitionTime(SavedModel.Load(modelPath), run), run), run);
        using MatrixSource source = _source.Open(run, SavedConnectivity(saved, run), anyShape: !saved.Model.Layout.IsSymmetric);
        TableOptions options = _columns.ReadRows(run);
        Predictions result = run.Terminal.WithProgress(
            "Predicting", progress => saved.Predict(source, table, options, progress, run.Cancellation));

        ResponseCoding response = saved.Coding.Response
            ?? new([.. Enumerable.Range(1, saved.Model.Outputs).Select(output => $"output{output}")], null, IsLogged: false);
        var predictions = new PredictionTable(response, result.Report.Ids, result.Observed)
        {
            Intervals = [.. result.Lower.Zip(result.Upper)],
            Events = result.Events,
        };
        files.WriteText(Path.GetFileName(path), writer => predictions.Write(writer, result.Predicted));
        bool hasScores = saved.Model.ScoreCount > 0;
        if (hasScores)
        {
            files.WriteText(
                Path.GetFileName(scoresPath),
                writer => ScoreTable.Write(writer, result.Report.Ids, response, saved.Model, result.Scores));
        }

        if (result.Confirmation is { TestsAny: true } tests)
        {
            files.WriteText(Path.GetFileName(confirmationPath), writer => ConfirmationTable.Write(writer, tests));
        }

        files.Commit(run.Cancellation);
        run.Terminal.Warn(result.Report.Warnings);
        string what = Subject(response, saved.Model.Family);
        what += result.Lower.Count > 0 ? ", with a 90% interval," : "";
        run.Terminal.Print($"Wrote {what} for {Wording.Count(result.Report.Ids.Count, "subject")} to {path}.");
        if (hasScores)
        {
            bool isPlain = Path.GetFileName(scoresPath) == ScoreTable.FileName;
            string why = isPlain ? "" : $", so that no {ScoreTable.FileName} of another run is replaced";
            run.Terminal.Print($"Their scores on each sub-network are in {scoresPath}{why}.");
        }

        PrintAccuracy(run, new PredictionAccuracy(result, response, saved.Model.Family), response);
        ConfirmationAccount.Print(run.Terminal, result, confirmationPath);
    }

    private static string ModelPath(string given) => Directory.Exists(given) ? Path.Combine(given, FitFiles.Model) : given;

    /// <summary>
    /// A file such as scores.csv beside the predictions, unless a fit or another run has that name or may come to need it:
    /// then new.csv gets new.scores.csv.
    /// </summary>
    private static string Beside(string path, string name)
    {
        string folder = Path.GetDirectoryName(path) ?? "";
        string plain = Path.Combine(folder, name);
        string own = Path.ChangeExtension(path, name);
        bool isTaken = Path.Exists(plain)
            || Path.GetFileName(path).Equals(name, StringComparison.OrdinalIgnoreCase)
            || File.Exists(Path.Combine(folder, FitFiles.Model));
        return isTaken || File.Exists(own) ? own : plain;
    }

    private static string Subject(ResponseCoding response, Family family) => response switch
    {
        _ when family == Family.Cox => "the log relative hazard, which is higher for more risk,",
        { Levels: [_, string positive], IsMultinomial: false } => $"the probability that {response.Column} is '{positive}'",
        _ => response.Column,
    };

    private void PrintAccuracy(Invocation run, PredictionAccuracy accuracy, ResponseCoding response)
    {
        if (!accuracy.IsAnyKnown && (run.Has(_columns.Response) || run.Has(_columns.Event)))
        {
            string columns = string.Join(" and ", response.AllColumns.Select(Wording.Quote));
            run.Terminal.Warn([$"No table gives a value of {columns} for these subjects, so nothing is scored."]);
        }

        foreach (string line in accuracy.Lines())
        {
            run.Terminal.Print(line);
        }
    }

    /// <summary>Null where the model was fitted to the other kind of input, and so cannot say how to treat this one.</summary>
    private ConnectivityOptions? SavedConnectivity(SavedModel saved, Invocation run) =>
        saved.Preprocessing.FromTimeSeries == _source.IsSeries(run) ? saved.Preprocessing.Connectivity : null;

    /// <summary>New scans may have their own repetition time. Any other change of the measure is refused, not ignored.</summary>
    private SavedModel WithRepetitionTime(SavedModel saved, Invocation run)
    {
        if (SavedConnectivity(saved, run) is not { } fitted)
        {
            return saved;
        }

        ConnectivityOptions asked = _source.ReadConnectivity(run, fitted);
        return asked with { RepetitionTime = fitted.RepetitionTime } == fitted
            ? saved.With(saved.Preprocessing with { Connectivity = asked })
            : throw Refuse.Option(
                "The model was fitted with another --measure, --band or --fisher-z. Leave them out: it applies its own.");
    }

    private SavedModel WithResponse(SavedModel saved, Invocation run)
    {
        if (run.Get(_columns.Response) is not { } columns)
        {
            return saved;
        }

        ResponseCoding response = (saved.Coding.Response ?? new(columns, null, IsLogged: false)) with { Columns = columns };
        if (saved.Model.Family == Family.Cox && response.Event is null && !run.Has(_columns.Event))
        {
            throw Refuse.Option("A Cox model is scored on times and events. Name the column of events with --event.");
        }

        if (saved.Model.Family == Family.Ordinal && response.Levels is null)
        {
            throw Refuse.Option("This model's levels have no names to match a column with. Leave out --response.");
        }

        return response.Outputs == saved.Model.Outputs && (response.Levels is null || columns is [_])
            ? saved.With(saved.Coding with { Response = response })
            : throw Refuse.Option(
                "--response must name as many columns as the model was fitted to. Correct it, or leave it out.");
    }

    private SavedModel WithEvent(SavedModel saved, Invocation run)
    {
        if (run.Get(_columns.Event) is not { } column)
        {
            return saved;
        }

        if (saved is not { Model.Family: Family.Cox, Coding.Response: { } response })
        {
            throw Refuse.Option("--event goes with the times of a Cox model. Leave it out, or name the times with --response.");
        }

        var marked = new EventCoding(column, response.Event?.Level);
        return saved.With(saved.Coding with { Response = response with { Event = marked } });
    }
}
