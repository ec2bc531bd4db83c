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

    private readonly Option<string?> _weights = Define.Text("--weights", "COLUMN", "The subjects' weights.");
    private readonly Option<string?> _offset = Define.Text("--offset", "COLUMN", "A known term of the linear predictor.");
    private readonly Option<string?> _strata = Define.Text("--strata", "COLUMN", "Spread each level evenly over the folds.");
    private readonly Option<string?> _groups = Define.Text("--groups", "COLUMN", "Keep each level within one fold.");

    public Option<string?> Table { get; } = Define.Text("--table", "FILE", "The phenotypes: CSV, TSV, xlsx, .mat or .npz.");

    public Option<string?> Id { get; } =
        Define.Text("--id", "COLUMN", "The ids that match the files' names. A stack without ids is matched by order.");

    public Option<string[]?> Response { get; } =
        Define.Texts("--response", "COLUMN,..", "The outcome, or several Gaussian ones.");

    public Option<string[]?> Covariates { get; } =
        Define.Texts("--covariates", "A,B", "Columns to adjust for. Text becomes indicators.");

    public Option<bool> LogResponse { get; } = Define.Flag("--log-response", "Fit the logarithm of the response.");

    public Option<string?> Positive { get; } = Define.Text("--positive", "LEVEL", "Of two classes, the one to predict.");

    public Option<string[]?> Missing { get; } =
        Define.Texts("--missing", "CODE,..", "Cells that mean missing, besides empty, NA, n/a, NaN, '.', -999 and -9999.");

    /// <summary>The options of a command that fits.</summary>
    public Option[] ForFitting() =>
    [
        Table.AsRequired(), Id, Response.AsRequired(), Covariates, _categorical, LogResponse, Positive, Missing, _family,
        _weights, _offset, _strata, _groups,
    ];

    public CohortOptions Read(Invocation run) => new()
    {
        Id = run.Get(Id),
        Missing = run.Get(Missing) ?? [],
        Response = run.Get(Response)![0],
        OtherResponses = run.Get(Response)![1..],
        Family = run.Get(_family),
        Positive = run.Get(Positive),
        LogResponse = run.Get(LogResponse),
        Covariates = run.Get(Covariates) ?? [],
        Categorical = run.Get(_categorical) ?? [],
        Weights = run.Get(_weights),
        Offset = run.Get(_offset),
        Strata = run.Get(_strata),
        Groups = run.Get(_groups),
    };
}
