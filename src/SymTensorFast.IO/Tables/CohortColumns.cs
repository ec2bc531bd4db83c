namespace SymTensorFast.IO;

/// <summary>The columns that a <see cref="CohortOptions"/> names.</summary>
internal sealed class CohortColumns
{
    private readonly CohortOptions _options;

    /// <summary>The confounds come last.</summary>
    private readonly TableColumn[] _covariates;
    private readonly TableColumn[] _confounds;
    private readonly TableColumn[] _categorical;
    private readonly TableColumn? _weights;
    private readonly TableColumn? _offset;
    private readonly TableColumn? _event;

    public CohortColumns(Table table, CohortOptions options)
    {
        TableColumn[] All(IEnumerable<string> names) => [.. names.Select(table.Column).Distinct()];
        TableColumn? Optional(string? name) => name is null ? null : table.Column(name);

        options.ValidateFamily();
        _options = options;
        Responses = All([options.Response, .. options.OtherResponses]);
        _categorical = All(options.Categorical);
        _confounds = All(options.Confounds);
        TableColumn[] covariates = [.. All(options.Covariates).Union(_categorical.Except(_confounds))];
        _covariates = [.. covariates, .. _confounds];
        _weights = Optional(options.Weights);
        _offset = Optional(options.Offset);
        _event = Optional(options.Event);
        Strata = Optional(options.Strata);
        Groups = Optional(options.Groups);
        Folds = Optional(options.FoldColumn);
        By = Optional(options.By);
        RequireApart(covariates, Responses, "is the response. Leave it out of the covariates.");
        RequireApart(_confounds, Responses, "is the response. Leave it out of the confounds.");
        RequireApart(Present([_event]), Responses, "is the response. Give the time as the response, and this as --event.");
        RequireApart(Present([_event]), _covariates, "is the event, which a model must not see. Leave it out of the covariates.");
        RequireApart(_confounds, covariates, "is both a covariate and a confound. Give it as one of them.");

        TableColumn[] values = Present([.. Responses, .. _covariates, _weights, _offset]);
        TableColumn[] besides = Present([.. _covariates, _weights, _offset, _event, Strata, Groups, Folds]);
        Use = new ColumnUse
        {
            Required = [.. Responses.Union(besides)],
            Optional = Present([By]),
            NamesOnly = [.. Present([Strata, Groups, Folds, By]).Except(values)],
        };
        UseApart = Use with { Required = besides, Outcomes = Responses };
    }

    public TableColumn[] Responses { get; }

    public TableColumn? Strata { get; }

    public TableColumn? Groups { get; }

    public TableColumn? Folds { get; }

    public TableColumn? By { get; }

    /// <summary>For one model of all responses.</summary>
    public ColumnUse Use { get; }

    /// <summary>For a model of each.</summary>
    public ColumnUse UseApart { get; }

    /// <summary>Refuses covariates that would be refused for every response.</summary>
    public void CheckCovariates(int[] rows) =>
        new TableCoding(null, null, LearnCovariates(rows), null, []).EncodeCovariates(_covariates, rows);

    /// <summary>Learns the coding from these rows alone, so that a level without subjects gets no indicator.</summary>
    public CodedRows Code(int[] rows, string? idColumn)
    {
        CohortOptions ofResponse = _event is null ? _options : _options with { Positive = null };
        (ResponseCoding response, Family family) = ResponseCoding.Learn(Responses, rows, ofResponse);
        response = response with { Event = _event is null ? null : new EventCoding(_event.Name, _options.Positive) };
        CovariateCoding[] covariates = LearnCovariates(rows);
        var coding = new TableCoding(idColumn, response, covariates, _offset?.Name, [.. _options.Missing]);
        return new CodedRows(coding, family, response.Encode(Responses, rows), coding.EncodeCovariates(_covariates, rows))
        {
            Weights = _weights is null ? null : Weights(_weights, rows),
            Offset = _offset?.Numbers(rows),
            Events = _event is null ? null : EventColumn.Decode(_event, rows, _options.Positive),
            Confounds = covariates.TakeLast(_confounds.Length).Sum(confound => confound.Names.Length),
            Warnings =
            [
                .. covariates.SelectMany((covariate, i) => RareLevels(_covariates[i], covariate.Levels, rows, least: 2)),
                .. RareLevels(Responses[0], response.Levels, rows, least: 5),
            ],
        };
    }

    private static TableColumn[] Present(TableColumn?[] columns) => [.. columns.OfType<TableColumn>().Distinct()];

    private static void RequireApart(TableColumn[] some, TableColumn[] others, string predicate)
    {
        if (some.Intersect(others).FirstOrDefault() is { } both)
        {
            throw both.Refusal(predicate, InputProblem.InvalidCovariate);
        }
    }

    private static double[] Weights(TableColumn column, int[] rows)
    {
        double[] weights = column.Numbers(rows);
        int negative = Array.FindIndex(weights, weight => weight < 0);
        return negative < 0 ? weights : throw column.Refusal(
            $"has a negative weight in {column.Place(rows[negative])}. Correct it.", InputProblem.InvalidOption);
    }

    /// <summary>A level that hardly anyone has is often another one, misspelt.</summary>
    private static IEnumerable<string> RareLevels(TableColumn column, string[]? levels, int[] rows, int least)
    {
        if (levels is null)
        {
            yield break;
        }

        string[] rare = [.. column.Codes(rows, levels).CountBy(code => code).Where(level => level.Value < least)
            .Select(level => $"{Wording.Quote(levels[level.Key])} ({Wording.Count(level.Value, "subject")})")];
        if (rare.Length > 0)
        {
            yield return $"Column {Wording.Quote(column.Name)} has too few subjects for every fold to see {Wording.List(rare)}. "
                + "Check the spelling, or merge levels.";
        }
    }

    private CovariateCoding[] LearnCovariates(int[] rows) =>
        Array.ConvertAll(_covariates, column => CovariateCoding.Learn(column, rows, _categorical.Contains(column)));
}
