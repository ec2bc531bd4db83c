namespace SymTensorFast.IO;

/// <summary>Several responses to be fitted apart, each on the subjects who have it, from one reading of the matrices.</summary>
public sealed class Outcomes : IDisposable
{
    private readonly Table _table;
    private readonly CohortOptions _options;
    private readonly Join _join;
    private readonly SubjectMatrices _matrices;

    private Outcomes(Table table, CohortOptions options, CohortColumns columns, Join join, SubjectMatrices matrices)
    {
        _table = table;
        _options = options;
        _join = join;
        _matrices = matrices;
        Names = Array.ConvertAll(columns.Responses, column => column.Name);
        Report = join.Complete(matrices.Report);
    }

    /// <summary>The responses, as the table writes them.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Of all subjects that have any response. Each cohort's report has these warnings too.</summary>
    public ReadReport Report { get; }

    internal TensorStack Matrices => _matrices.Stack;

    /// <summary>As <see cref="Cohort.Load"/>, but a subject needs only one of the options' responses.</summary>
    /// <inheritdoc cref="Cohort.Load"/>
    public static Outcomes Load(
        MatrixSource source, string table, CohortOptions options, IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(options);
        Table content = Table.Open(table, options.Missing, options.ColumnNames);
        try
        {
            var columns = new CohortColumns(content, options);
            Join join = Join.Of(source, content, options, columns.UseApart);
            columns.CheckCovariates(join.Rows);
            return new Outcomes(content, options, columns, join, Cohort.Read(join, columns, progress, cancellation));
        }
        catch
        {
            content.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The cohort that <see cref="Cohort.Load"/> would give for this response alone. Its matrices are a view, which lives until
    /// this object is disposed.
    /// </summary>
    /// <param name="response">One of <see cref="Names"/>.</param>
    /// <exception cref="InputException">This response cannot be fitted. The others are not affected.</exception>
    public Cohort For(string response)
    {
        ArgumentNullException.ThrowIfNull(response);
        lock (_table)
        {
            var columns = new CohortColumns(_table, _options with { Response = response, OtherResponses = [] });
            TableColumn column = columns.Responses[0];
            if (!Names.Contains(column.Name))
            {
                throw Refuse.Option($"{Wording.Quote(response)} is not among the responses that were loaded. Give one of Names.");
            }

            int[] rows = _join.RowsOf(_matrices.Report);
            int[] subjects = [.. Enumerable.Range(0, rows.Length).Where(subject => !column.IsMissing(rows[subject]))];
            if (subjects.Length == 0)
            {
                throw column.Refusal("is missing for every subject. Choose another response.", InputProblem.InsufficientData);
            }

            ReadReport read = _matrices.Report.Select(subjects, $"{column.Name} is missing");
            return Cohort.Of(_join, columns, _matrices.Stack.Select(subjects), read, owned: null);
        }
    }

    /// <summary>Frees the matrices.</summary>
    public void Dispose()
    {
        _matrices.Dispose();
        _table.Dispose();
    }
}
