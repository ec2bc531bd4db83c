using System.CommandLine;
using SymTensorFast.Cli.Options;
using SymTensorFast.Cli.Output;
using SymTensorFast.Evaluation;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Commands;

internal sealed class PredictCommand : Verb
{
    private readonly Option<string?> _model = Define.Text("--model", "FILE", "The model.json of a fit, or its folder.")
        .AsRequired();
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
        using MatrixSource source = _source.Open(run, SavedConnectivity(saved, run), anyShape: !saved.Model.Layout.IsSymmetric);
        var options = new TableOptions { Id = run.Get(_columns.Id), Missing = run.Get(_columns.Missing) ?? [] };
        Predictions result = run.Terminal.WithProgress(
            "Predicting", progress => saved.Predict(source, table, options, progress, run.Cancellation));

        ResponseCoding response = saved.Coding.Response
            ?? new([.. Enumerable.Range(1, saved.Model.Outputs).Select(output => $"output{output}")], null, IsLogged: false);
        files.WriteText(
            Path.GetFileName(path),
            writer => new PredictionTable(response, result.Report.Ids, result.Observed).Write(writer, result.Predicted));
        files.Commit(run.Cancellation);
        run.Terminal.Warn(result.Report.Warnings);
        string what = response is { Levels: [_, string positive], IsMultinomial: false }
            ? $"the probability that {response.Column} is '{positive}'"
            : response.Column;
        run.Terminal.Print($"Wrote {what} for {Wording.Count(result.Report.Ids.Count, "subject")} to {path}.");
        for (int output = 0; output < response.Outputs; output++)
        {
            PrintScores(run, result, response, output);
        }
    }

    private void PrintScores(Invocation run, Predictions result, ResponseCoding response, int output)
    {
        int[] known = [.. Enumerable.Range(0, result.Observed.Count)
            .Where(index => index % response.Outputs == output && !double.IsNaN(result.Observed[index]))];
        double[] observed = [.. known.Select(index => result.Observed[index])];
        if (known is [] && run.Has(_columns.Response))
        {
            run.Terminal.Warn([$"No table gives a value of {Wording.Quote(response.Column)} for these subjects, so "
                + $"nothing is scored."]);
        }
        else if (observed.Distinct().Count() > 1)
        {
            double[] scores = new Scorecard(
                response.Levels is null ? Family.Gaussian : Family.Binomial, observed,
                [.. known.Select(index => result.Predicted[index])]).Score();
            string name = response.IsMultinomial ? response.Column : response.Columns[output];
            run.Terminal.Print($"On the {known.Length} whose {name} is known: " + (response.Levels is null
                ? $"R² {scores[(int)Metric.RSquared]:0.000}, mean squared error {scores[(int)Metric.MeanSquaredError]:G4}."
                : $"AUC {scores[(int)Metric.Auc]:0.000}{(response.IsMultinomial ? $" for '{response.Levels[output]}'" : "")}."));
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
        if (run.Get(_columns.Response) is not { } columns)
        {
            return saved;
        }

        ResponseCoding response = (saved.Coding.Response ?? new(columns, null, IsLogged: false)) with { Columns = columns };
        return response.Outputs == saved.Model.Outputs && (response.Levels is null || columns is [_])
            ? new SavedModel(saved.Model, saved.Regions, saved.Preprocessing, saved.Coding with { Response = response })
            : throw Refuse.Option(
                "--response must name as many columns as the model was fitted to. Correct it, or leave it out.");
    }
}
