using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Subjects' matrices joined to a table, ready to fit.</summary>
public sealed class Cohort : IDisposable
{
    private readonly SubjectMatrices _matrices;
    private readonly int[]? _strata;
    private readonly int[]? _groups;

    private Cohort(SubjectMatrices matrices, ReadReport report, CodedRows rows)
    {
        (_matrices, Report, Coding, Family) = (matrices, report, rows.Coding, rows.Family);
        (Observed, _strata, _groups) = (rows.Observed, rows.Strata, rows.Groups);
        double[] response = Coding.Response!.IsLogged ? Array.ConvertAll(rows.Observed, Math.Log) : rows.Observed;
        Dataset = new(
            matrices.Stack, response, rows.Covariates, rows.Weights, rows.Offset, Coding.CovariateNames, Coding.Response.Outputs)
        {
            HasIndicators = Coding.Response.IsMultinomial,
        };
    }

    /// <summary>The subjects, in the source's order. It lives until this object is disposed.</summary>
    public Dataset Dataset { get; }

    /// <summary>The family that was asked for, or that suits the response.</summary>
    public Family Family { get; }

    /// <summary>The classes as the table writes them, in the order of their codes from 0; empty for a numeric response.</summary>
    public IReadOnlyList<string> Classes => Coding.Response!.Levels ?? [];

    /// <summary>Ids, region names, warnings, and who was left out.</summary>
    public ReadReport Report { get; }

    internal TableCoding Coding { get; }

    /// <summary>The response before any logarithm, one value an output, with classes as 0 and 1.</summary>
    internal double[] Observed { get; }

    /// <summary>Matches the table's rows to the source's subjects, and reads those that have every column in use.</summary>
    /// <param name="source">It may be disposed afterwards.</param>
    /// <param name="table">The path of a CSV, TSV, xlsx, .mat or .npz file.</param>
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
        using Table rows =
            Table.Open(table, options.Missing, [options.Id, options.Response, .. options.OtherResponses, .. options.Covariates]);
        var columns = new CohortColumns(rows, options);
        Join join = Join.Of(source, rows, options.Id, columns.InUse);
        CodedRows coded = columns.Code(join.Rows, join.IdColumn);
        SubjectMatrices matrices = source.Read(source.Job(join.Subjects, progress, cancellation) with { Ids = join.Ids });
        try
        {
            int[] kept = matrices.Report.Kept;
            coded = kept.Length == join.Rows.Length
                ? coded
                : columns.Code(Array.ConvertAll(kept, i => join.Rows[i]), join.IdColumn);
            return new Cohort(matrices, join.Complete(matrices.Report, coded.Warnings), coded);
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
    public CrossValidationOptions Configure(CrossValidationOptions? options = null) => (options ?? new()) with
    {
        Family = Family,
        Strata = _strata,
        Groups = _groups,
        Tangent = Report.Preprocessing.Connectivity.Measure == Measure.Tangent,
    };

    /// <summary>Gives a model that was fitted to these subjects all that it needs to be saved and applied to new files.</summary>
    /// <exception cref="InputException">The model has other regions, covariates or responses than this cohort.</exception>
    public SavedModel Describe(RegressionModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (!model.Layout.Matches(Dataset.Matrices.Layout) || model.CovariateCount != Dataset.CovariateCount
            || model.Outputs != Dataset.ResponseCount)
        {
            throw Refuse.Input(InputProblem.SizeMismatch,
                "The model has other regions, covariates or responses than this cohort. Fit it to this one.");
        }

        bool constant = model is { Layout.IsTriangle: true, Tangent: null } && HasConstantDiagonal();
        return new SavedModel(model, Report.Regions, Report.Preprocessing with { ConstantDiagonal = constant }, Coding);
    }

    /// <summary>Frees the matrices.</summary>
    public void Dispose() => _matrices.Dispose();

    private unsafe bool HasConstantDiagonal()
    {
        var stack = (SymmetricStack)Dataset.Matrices;
        double[] first = new double[stack.Regions];
        Array.Fill(first, double.NaN);
        using PackedStorage.Lease lease = stack.Storage.Acquire();
        for (int subject = 0; subject < stack.Subjects; subject++)
        {
            void* row = stack.Storage.Row(stack.RowOf(subject));
            for (int region = 0, entry = 0; region < first.Length; entry += ++region + 1)
            {
                double value = stack.Precision == Precision.Double ? ((double*)row)[entry] : ((float*)row)[entry];
                first[region] = double.IsNaN(first[region]) ? value : first[region];

                // numpy.corrcoef leaves a few units of rounding on its diagonal.
                if (Math.Abs(value - first[region]) > 1e-6 * Math.Abs(value))
                {
                    return false;
                }
            }
        }

        return true;
    }
}
