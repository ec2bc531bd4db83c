namespace SymTensorFast.IO;

/// <summary>Subjects' matrices joined to a table, ready to fit.</summary>
public sealed class Cohort : IDisposable
{
    /// <summary>Null in a view of another cohort.</summary>
    private readonly SubjectMatrices? _owned;
    private readonly CodedRows _coded;
    private readonly SubjectLabels _labels;

    private Cohort(SubjectMatrices? owned, TensorStack stack, ReadReport report, CodedRows coded, SubjectLabels labels)
    {
        _owned = owned;
        _coded = coded;
        _labels = labels;
        Report = report;
        Dataset = ToDataset(stack, coded);
    }

    /// <summary>The subjects, in the source's order. It lives until this object is disposed.</summary>
    public Dataset Dataset { get; }

    /// <summary>The family that was asked for, or that suits the response.</summary>
    public Family Family => _coded.Family;

    /// <summary>The classes as the table writes them, in the order of their codes from 0; empty for a numeric response.</summary>
    public IReadOnlyList<string> Classes => Coding.Response!.Levels ?? [];

    /// <summary>Ids, region names, warnings, and who was left out.</summary>
    public ReadReport Report { get; }

    /// <summary>Each subject's level of <see cref="CohortOptions.FoldColumn"/>, if that was given.</summary>
    public ColumnLevels? Folds => _labels.Folds;

    /// <summary>Each subject's level of <see cref="CohortOptions.By"/>, if that was given.</summary>
    public ColumnLevels? By => _labels.By;

    internal TableCoding Coding => _coded.Coding;

    /// <summary>The response before any logarithm, one value an output, with classes as 0 and 1.</summary>
    internal double[] Observed => _coded.Observed;

    internal bool[]? Events => _coded.Events;

    internal string[] People => [.. Report.People];

    /// <summary>Matches the table's rows to the source's subjects, and reads those that have every column in use.</summary>
    /// <param name="source">It may be disposed afterwards.</param>
    /// <param name="table">The path of a table.</param>
    /// <param name="options">The columns.</param>
    /// <param name="progress">Receives the share of subjects read, from 0 to 1.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">
    /// A file or column cannot be used. The table is checked before any matrix is read.
    /// </exception>
    public static Cohort Load(
        MatrixSource source, string table, CohortOptions options, IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(options);
        using Table content = Table.Open(table, options.Missing, options.ColumnNames);
        var columns = new CohortColumns(content, options);
        Join join = Join.Of(source, content, options, columns.Use);

        // Coded once for its refusals, and again for the subjects that could be read.
        columns.Code(join.Rows, join.IdColumn);
        SubjectMatrices matrices = Read(join, columns, progress, cancellation);
        try
        {
            return Of(join, columns, matrices.Stack, matrices.Report, owned: matrices);
        }
        catch
        {
            matrices.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Some options, with this cohort's family, strata and groups, and a tangent space if its measure needs one.
    /// </summary>
    /// <remarks>
    /// One person's scans are a group. Strata and groups that the options have already hold as well: subjects share a
    /// fold if either list of groups says so, and each pair of strata is spread evenly.
    /// </remarks>
    /// <exception cref="InputException">The options have strata or groups, but not one a subject.</exception>
    public CrossValidationOptions Configure(CrossValidationOptions? options = null)
    {
        options ??= new();
        int subjects = Dataset.Subjects;
        if (Array.Find([options.Strata, options.Groups], labels => labels is not null && labels.Count != subjects) is { } odd)
        {
            throw Refuse.Input(
                InputProblem.SizeMismatch,
                $"The options have {odd.Count} strata or groups, but the cohort has {subjects} subjects. "
                + "Give one for each of its Report.Ids.");
        }

        return options with
        {
            Family = Family,
            Strata = Partition.Finest(options.Strata, _labels.Strata),
            Groups = Partition.Coarsest(options.Groups, _labels.Groups),
            Tangent = Report.Preprocessing.Connectivity.Measure == Measure.Tangent,
        };
    }

    /// <summary>Gives a model that was fitted to these subjects all that it needs to be saved and applied to new files.</summary>
    /// <exception cref="InputException">The model has other regions, covariates or responses than this cohort.</exception>
    public SavedModel Describe(RegressionModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (!model.Layout.Matches(Dataset.Matrices.Layout) || model.CovariateCount != Dataset.CovariateCount
            || model.Outputs != Dataset.ResponseCount)
        {
            throw Refuse.Input(
                InputProblem.SizeMismatch,
                "The model has other regions, covariates or responses than this cohort. Fit it to this one.");
        }

        bool constant = model.Tangent is null && Dataset.Matrices is SymmetricStack stack && stack.HasConstantDiagonal();
        Preprocessing preprocessing = Report.Preprocessing with { ConstantDiagonal = constant };
        return SavedModel.Describe(model, Dataset.Matrices, Report, preprocessing, Coding);
    }

    /// <summary>Frees the matrices.</summary>
    public void Dispose() => _owned?.Dispose();

    /// <summary>Reads the joined subjects, and looks for near-duplicates that no group keeps together.</summary>
    internal static SubjectMatrices Read(
        Join join, CohortColumns columns, IProgress<double>? progress, CancellationToken cancellation)
    {
        ReadJob job = join.Job(progress, cancellation);
        SubjectMatrices matrices = job.Source.Read(job);
        try
        {
            ReadReport read = matrices.Report;
            SubjectLabels labels = SubjectLabels.Of(join, columns, read);
            string? alike = job.Source.Options.Rank > 0
                ? null
                : NearDuplicates.Warning(matrices.Stack, read.Ids, labels.Groups, job.Threads, cancellation);
            return alike is null ? matrices : matrices.With(read.WithWarning(alike));
        }
        catch
        {
            matrices.Dispose();
            throw;
        }
    }

    /// <summary>Codes the rows of subjects that have been read.</summary>
    internal static Cohort Of(Join join, CohortColumns columns, TensorStack stack, ReadReport read, SubjectMatrices? owned)
    {
        CodedRows coded = columns.Code(join.RowsOf(read), join.IdColumn);
        SubjectLabels labels = SubjectLabels.Of(join, columns, read);
        ReadReport report = join.Complete(read, columns.Responses, [.. coded.Warnings, labels.Warning]);
        return new Cohort(owned, stack, report, coded, labels);
    }

    /// <summary>A view of some subjects, in this cohort's coding. It lives as long as this cohort.</summary>
    internal Cohort Select(int[] subjects) => new(
        owned: null,
        Dataset.Matrices.Select(subjects),
        Report.Select(subjects),
        _coded.Select(subjects),
        _labels.Select(subjects));

    private static Dataset ToDataset(TensorStack stack, CodedRows coded)
    {
        ResponseCoding response = coded.Coding.Response!;
        double[] fitted = response.IsLogged ? Array.ConvertAll(coded.Observed, Math.Log) : coded.Observed;
        string[] names = coded.Coding.CovariateNames;
        var data = new Dataset(stack, fitted, coded.Covariates, coded.Weights, coded.Offset, names, response.Outputs)
        {
            HasIndicators = response.IsMultinomial,
        };
        data = coded.Confounds == 0 ? data : data.WithConfounds(coded.Confounds);
        return coded.Events is null ? data : data.WithEvents(coded.Events);
    }
}
