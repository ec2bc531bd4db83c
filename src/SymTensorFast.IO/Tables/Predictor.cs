using SymTensorFast.Transforms;

namespace SymTensorFast.IO;

/// <summary>Applies a saved model to files.</summary>
internal static class Predictor
{
    public static Predictions Run(
        SavedModel saved, MatrixSource source, string? path, TableOptions options, IProgress<double>? progress,
        CancellationToken cancellation)
    {
        TableCoding coding = saved.Coding;
        string[] needed = [.. coding.Covariates.Select(covariate => covariate.Column).Append(coding.Offset).OfType<string>()];
        if (path is null && needed.Length > 0)
        {
            throw Refuse.Option(
                $"The model needs the columns {string.Join(", ", needed)}. Give a table that has them, with --table.");
        }

        string[] known = coding.Response?.AllColumns ?? [];
        using Table? table = path is null
            ? null
            : Table.Open(path, [.. coding.Missing, .. options.Missing], [.. options.ColumnNames, coding.Id, .. known, .. needed]);
        TableColumn[] columns = table is null ? [] : Array.ConvertAll(needed, table.Column);
        var responses = new KnownResponses(coding.Response, table);
        var use = new ColumnUse { Required = columns, Optional = responses.Columns, UsualId = coding.Id };
        Join join = Join.Of(source, table, options, use);
        double[] offset = coding.Offset is null ? [] : columns[^1].Numbers(join.Rows);
        var sink = new PredictionSink(saved, coding.EncodeCovariates(columns, join.Rows), offset);
        (double[] observed, bool[] events) = responses.Read(join.Rows);
        ReadJob job = join.Job(progress, cancellation);
        ReadReport report = Read(saved, job, sink, out HashSet<int>? recognised);
        return new Predictions(
            [.. sink.Predicted],
            [.. Places(report, saved.Model.Outputs).Select(i => observed is [] ? double.NaN : observed[i])],
            [.. sink.Scores],
            join.Complete(report))
        {
            Events = [.. Places(report, coding.Response?.Event is null ? 0 : 1).Select(i => events is not [] && events[i])],
            IsTraining = recognised is null ? null : Array.ConvertAll(report.Kept, recognised.Contains),
            Covariates = [.. Places(report, saved.Model.CovariateCount).Select(i => sink.Covariates[i])],
            Offset = [.. Places(report, sink.Offset.Length == 0 ? 0 : 1).Select(i => sink.Offset[i])],
        };
    }

    /// <summary>Where the kept subjects' values are, among rows of this width for all that were asked for.</summary>
    private static IEnumerable<int> Places(ReadReport report, int width) =>
        report.Kept.SelectMany(subject => Enumerable.Range(subject * width, width));

    /// <summary>Reads the subjects as the model needs them, and warns if they are unlike its training data.</summary>
    private static ReadReport Read(SavedModel saved, ReadJob job, PredictionSink sink, out HashSet<int>? recognised)
    {
        MatrixTransform transform = saved.Model.Basics.Transform;
        MatrixTransform stored = TransformedReading.Stored(job.Source);
        if (!stored.IsNone && stored.Kind != transform.Kind)
        {
            throw Refuse.File(
                job.Source.Path,
                $"Its matrices have been through the {stored.Name} transform, but the model's transform is {transform.Name}. "
                + "Give the matrices as they were before it.");
        }

        job = job with { Model = stored.IsNone ? saved : WithoutFisherZ(saved) };
        var chain = new PredictionChain(saved, job, sink);
        ReadReport report = chain.Run();
        recognised = chain.Recognised;
        string?[] warnings = [Mismatch(saved.Preprocessing, report.Preprocessing), chain.Warning];
        return new ReadReport(
            report.Ids, report.Regions, report.Preprocessing, [.. warnings.OfType<string>(), .. report.Warnings], report.Dropped)
        {
            Kept = report.Kept,
            Files = report.Files,
        };
    }

    /// <summary>For matrices that are transformed already, and so are past that step too.</summary>
    private static SavedModel WithoutFisherZ(SavedModel saved) =>
        saved.With(saved.Preprocessing with { Connectivity = saved.Preprocessing.Connectivity with { FisherZ = false } });

    private static string? Mismatch(Preprocessing trained, Preprocessing given)
    {
        string before = Describe(trained);
        string now = Describe(given);
        return before == now
            ? null
            : $"The model was fitted to {before}, and these subjects are {now}. Check that the two are alike.";
    }

    private static string Describe(Preprocessing made)
    {
        string measure = SharedJson.NameOf(made.Connectivity.Measure);
        string kind = made.FromTimeSeries ? $"{measure} of time series" : "matrices as given";
        return made.Connectivity.FisherZ ? $"{kind}, with Fisher's z" : kind;
    }
}
