using System.CommandLine;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Options;

/// <summary>The phenotype table, and which of its columns play which part.</summary>
internal sealed class ColumnOptions
{
    private readonly Option<Family?> _family =
        Define.Choice<Family>(
            "--family", "F", "By default binomial for two values, multinomial for more of text, else gaussian.");

    private readonly Option<string[]?> _categorical =
        Define.Texts("--categorical", "A,B", "Covariates whose numbers are codes, and so become indicators too.");

    private readonly Option<string[]?> _confounds =
        Define.Texts("--confounds", "A,B", "Columns whose linear effect is removed from every edge. They are not predictors.");

    private readonly Option<Scans?> _scans = Define.Choice<Scans>("--scans", "S", "What to do with several files for one row.");

    private readonly Option<string[]?> _where =
        Define.Repeated("--where", "EXPR", "Keep the rows that pass, such as 'age>=18' or 'site!=NYU'. May be repeated.");

    private readonly Option<string[]?> _levels =
        Define.Texts("--levels", "A,B,C", "For --family ordinal: the response's levels, from the lowest.");

    private readonly Option<string?> _weights = Define.Text("--weights", "COLUMN", "The subjects' weights.");
    private readonly Option<string?> _offset = Define.Text("--offset", "COLUMN", "A known term of the linear predictor.");
    private readonly Option<string?> _strata = Define.Text("--strata", "COLUMN", "Spread each level evenly over the folds.");
    private readonly Option<string?> _groups = Define.Text("--groups", "COLUMN", "Keep each level within one fold.");

    private readonly Option<string?> _foldColumn =
        Define.Text("--fold-column", "COLUMN", "The outer folds as given. A site column leaves out one site at a time.");

    private readonly Option<string?> _by = Define.Text("--by", "COLUMN", "Also score each level apart.");

    public Option<string?> Table { get; } = Define.Text("--table", "FILE", "The phenotypes: text, xlsx, Parquet, .mat or .npz.");

    public Option<string?> Id { get; } =
        Define.Text("--id", "COLUMN,..", "The ids that match the files' names: the person, and then any visit or run.");

    public Option<string[]?> Response { get; } =
        Define.Texts("--response", "COLUMN,..", "The outcome, or several Gaussian ones.");

    public Option<string[]?> Covariates { get; } =
        Define.Texts("--covariates", "A,B", "Columns to adjust for. Text becomes indicators.");

    public Option<string?> Event { get; } =
        Define.Text("--event", "COLUMN", "For --family cox: 1 or yes where the time ended in the event, 0 or no if censored.");

    public Option<bool> LogResponse { get; } = Define.Flag("--log-response", "Fit the logarithm of the response.");

    public Option<string?> Positive { get; } = Define.Text("--positive", "LEVEL", "The class to predict, or the event.");

    public Option<string[]?> Missing { get; } =
        Define.Texts("--missing", "CODE,..", "Cells that mean missing, besides empty, NA, n/a, NaN, '.', -999 and -9999.");

    /// <summary>The options that choose subjects by the rows of a table.</summary>
    public Option[] ForRows => [Table, Id, _scans, _where, Missing];

    /// <summary>Those of a command that scores held-out subjects, besides <see cref="ForFitting"/>.</summary>
    public Option[] ForEvaluating => [_foldColumn, _by];

    /// <summary>The options of a command that fits.</summary>
    public Option[] ForFitting() =>
    [
        Table.AsRequired(), Id, _scans, _where, Response.AsRequired(), Covariates, _confounds, _categorical, LogResponse,
        Positive, Missing, _family, Event, _levels, _weights, _offset, _strata, _groups,
    ];

    public TableOptions ReadRows(Invocation run) => WithRows(new TableOptions(), run);

    public CohortOptions Read(Invocation run) => (CohortOptions)WithRows(ReadRoles(run), run);

    private TableOptions WithRows(TableOptions options, Invocation run) => options with
    {
        Id = run.Get(Id),
        Scans = run.Get(_scans),
        Where = run.Get(_where) ?? [],
        Missing = run.Get(Missing) ?? [],
    };

    private CohortOptions ReadRoles(Invocation run) => new()
    {
        Response = run.Get(Response)![0],
        OtherResponses = run.Get(Response)![1..],
        Family = run.Get(_family),
        Positive = run.Get(Positive),
        Event = run.Get(Event),
        Levels = run.Get(_levels) ?? [],
        LogResponse = run.Get(LogResponse),
        Covariates = run.Get(Covariates) ?? [],
        Confounds = run.Get(_confounds) ?? [],
        Categorical = run.Get(_categorical) ?? [],
        Weights = run.Get(_weights),
        Offset = run.Get(_offset),
        Strata = run.Get(_strata),
        Groups = run.Get(_groups),
        FoldColumn = run.Get(_foldColumn),
        By = run.Get(_by),
    };
}
