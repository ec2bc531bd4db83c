using System.CommandLine;
using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Options;
using SymTensorFast.Cli.Output;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Commands;

internal sealed class PredictCommand : Verb
{
    private readonly Option<string?> _model = Define.Text("--model", "FILE", "The model.json of a fit, or its folder.").AsRequired();
    private readonly SourceOptions _source = new();
    private readonly ColumnOptions _columns = new();
    private readonly Option<string?> _out = Define.Text("--out", "FILE", "The CSV file to write.").AsRequired();

    public PredictCommand()
        : base("predict", "Apply a saved model to new subjects, with the measure and coding that it was fitted with.") =>
        Accept([_model, .. _source.All, _columns.Table, _columns.Id, _columns.Response, _columns.Missing, _out]);

    protected override void Execute(Invocation run)
    {
        string path = run.Get(_out)!, modelPath = run.Get(_model)!;
        string? table = run.Get(_columns.Table);
        modelPath = Directory.Exists(modelPath) ? Path.Combine(modelPath, FitFiles.Model) : modelPath;
        using var files = new OutputFiles([path], [modelPath, table, .. _source.Paths(run)]);

        SavedModel saved = WithResponse(WithRepetitionTime(SavedModel.Load(modelPath), run), run);
        using MatrixSource source = _source.Open(run, SavedConnectivity(saved, run));
        var options = new TableOptions { Id = run.Get(_columns.Id), Missing = run.Get(_columns.Missing) ?? [] };
        Predictions result = run.Terminal.WithProgress(
            "Predicting", progress => saved.Predict(source, table, options, progress, run.Cancellation));

        files.WriteText(
            Path.GetFileName(path), writer => CsvTables.WritePredictions(writer, result.Report.Ids, result.Observed, result.Predicted));
        files.Commit(run.Cancellation);
        run.Terminal.Warn(result.Report.Warnings);
        string what = saved.Coding.Response switch
        {
            { Levels: [_, string positive] } response => $"the probability that {response.Column} is '{positive}'",
            { } response => response.Column,
            null => "the response",
        };
        run.Terminal.Print($"Wrote {what} for {Wording.Count(result.Predicted.Count, "subject")} to {path}.");
        PrintScores(run, result, saved.Coding.Response);
    }

    private void PrintScores(Invocation run, Predictions result, ResponseCoding? response)
    {
        int[] known = [.. Enumerable.Range(0, result.Observed.Count).Where(subject => !double.IsNaN(result.Observed[subject]))];
        double[] observed = Array.ConvertAll(known, subject => result.Observed[subject]);
        double[] predicted = Array.ConvertAll(known, subject => result.Predicted[subject]);
        if (known is [] && run.Get(_columns.Response) is { } column)
        {
            run.Terminal.Warn([$"No table gives a value of {Wording.Quote(column)} for these subjects, so nothing is scored."]);
        }
        else if (observed.Distinct().Count() > 1)
        {
            string scores = response!.Levels is null
                ? $"R² {Scores.RSquared(observed, predicted):0.000}, mean squared error {Scores.MeanSquaredError(observed, predicted):G4}"
                : $"AUC {Scores.AreaUnderCurve(observed, predicted):0.000}";
            run.Terminal.Print($"On the {known.Length} whose {response.Column} is known: {scores}.");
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
            ? new SavedModel(saved.Model, saved.Regions, saved.Preprocessing with { Connectivity = asked }, saved.Coding)
            : throw Refuse.Option(
                "The model was fitted with another --measure, --band or --fisher-z. Leave them out: it applies its own.");
    }

    private SavedModel WithResponse(SavedModel saved, Invocation run)
    {
        if (run.Get(_columns.Response) is not { } column)
        {
            return saved;
        }

        ResponseCoding response = (saved.Coding.Response ?? new(column, null, IsLogged: false)) with { Column = column };
        return new SavedModel(saved.Model, saved.Regions, saved.Preprocessing, saved.Coding with { Response = response });
    }
}
