using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Applies a saved model to subjects as they are read.</summary>
internal sealed class Predictor(SavedModel saved, double[] covariates, double[] offset) : ISubjectSink
{
    private readonly double[] _row = new double[saved.Model.Layout.Length];
    private readonly double[] _means = new double[saved.Model.Outputs];
    private readonly List<double> _predicted = [];

    public static Predictions Run(
        SavedModel saved, MatrixSource source, string? path, TableOptions options, IProgress<double>? progress,
        CancellationToken cancellation)
    {
        TableCoding coding = saved.Coding;
        string[] needed = [.. coding.Covariates.Select(covariate => covariate.Column),
            .. coding.Offset is { } name ? [name] : (string[])[]];
        if (path is null)
        {
            return needed.Length == 0
                ? new Predictor(saved, [], []).Run(source.Job(null, progress, cancellation), null, null)
                : throw Refuse.Option(
                    $"The model needs the columns {string.Join(", ", needed)}. Give a table that has them, with --table.");
        }

        string[] known = coding.Response?.Columns ?? [];
        using Table table =
            Table.Open(path, [.. coding.Missing, .. options.Missing], [options.Id ?? coding.Id, .. known, .. needed]);
        TableColumn[] columns = Array.ConvertAll(needed, table.Column);
        TableColumn[] responses = known.All(table.Has) ? Array.ConvertAll(known, table.Column) : [];
        string? id = options.Id ?? (coding.Id is { } usual && table.Has(usual) ? usual : null);
        Join join = Join.Of(source, table, id, columns, responses.FirstOrDefault());
        double[] offset = coding.Offset is null ? [] : columns[^1].Numbers(join.Rows);
        var predictor = new Predictor(saved, coding.EncodeCovariates(columns, join.Rows), offset);
        double[]? observed = responses is [] ? null : coding.Response!.Encode(responses, join.Rows);
        return predictor.Run(source.Job(join.Subjects, progress, cancellation) with { Ids = join.Ids }, join, observed);
    }

    public void Start(Layout layout) => _predicted.Clear();

    public void Add(int position, ReadOnlySpan<double> packed)
    {
        RegressionModel model = saved.Model;
        packed.CopyTo(_row);
        model.Tangent?.Transform(_row, _row, position);
        model.PredictRow(
            _row, covariates.AsSpan(position * model.CovariateCount, model.CovariateCount),
            offset.Length == 0 ? 0 : offset[position], _means);
        _predicted.AddRange(_means.Select(mean => saved.Coding.Response?.ToResponseScale(mean) ?? mean));
    }

    private static string? Mismatch(Preprocessing trained, Preprocessing given)
    {
        static string Describe(Preprocessing made) =>
            (made.FromTimeSeries ? $"{SharedJson.NameOf(made.Connectivity.Measure)} of time series" : "matrices as given")
            + (made.Connectivity.FisherZ ? ", with Fisher's z" : "");
        return Describe(trained) == Describe(given) ? null
            : $"The model was fitted to {Describe(trained)}, and these subjects are {Describe(given)}. "
                + $"Check that the two are alike.";
    }

    private Predictions Run(ReadJob job, Join? join, double[]? observed)
    {
        ReadReport report = (job with { Model = saved }).Run(this);
        if (Mismatch(saved.Preprocessing, report.Preprocessing) is { } warning)
        {
            report = new ReadReport(
                report.Ids, report.Regions, report.Preprocessing, [warning, .. report.Warnings], report.Dropped)
            {
                Kept = report.Kept,
            };
        }

        IEnumerable<int> places = report.Kept.SelectMany(subject => Enumerable.Range(subject * _means.Length, _means.Length));
        return new Predictions([.. _predicted], [.. places.Select(i => observed?[i] ?? double.NaN)],
            join?.Complete(report) ?? report);
    }
}
