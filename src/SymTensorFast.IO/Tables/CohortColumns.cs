namespace SymTensorFast.IO;

/// <summary>Some rows of a table as the numbers of a regression.</summary>
internal sealed record CodedRows(
    TableCoding Coding, Family Family, double[] Observed, double[] Covariates, double[]? Weights, double[]? Offset, int[]? Strata,
    int[]? Groups, string[] Warnings);

/// <summary>The columns that a <see cref="CohortOptions"/> names.</summary>
internal sealed class CohortColumns
{
    private readonly CohortOptions _options;
    private readonly TableColumn[] _responses;
    private readonly TableColumn[] _covariates;
    private readonly TableColumn[] _categorical;
    private readonly TableColumn? _weights;
    private readonly TableColumn? _offset;
    private readonly TableColumn? _strata;
    private readonly TableColumn? _groups;

    public CohortColumns(Table table, CohortOptions options)
    {
        TableColumn? Optional(string? name) => name is null ? null : table.Column(name);
        (_options, _responses) = (options, [.. options.OtherResponses.Prepend(options.Response).Select(table.Column).Distinct()]);
        _categorical = [.. options.Categorical.Select(table.Column)];
        _covariates = [.. options.Covariates.Select(table.Column).Concat(_categorical).Distinct()];
        (_weights, _offset) = (Optional(options.Weights), Optional(options.Offset));
        (_strata, _groups) = (Optional(options.Strata), Optional(options.Groups));
        if (_covariates.Intersect(_responses).FirstOrDefault() is { } both)
        {
            throw both.Refusal("is the response. Leave it out of the covariates.", InputProblem.InvalidCovariate);
        }

        InUse = [.. _responses.Concat(_covariates)
            .Concat([_weights, _offset, _strata, _groups]).OfType<TableColumn>().Distinct()];
    }

    /// <summary>A subject needs a value in each of these.</summary>
    public TableColumn[] InUse { get; }

    /// <summary>Learns the coding from these rows alone, so that a level without subjects gets no indicator.</summary>
    public CodedRows Code(int[] rows, string? idColumn)
    {
        (ResponseCoding response, Family family) = ResponseCoding.Learn(_responses, rows, _options);
        var covariates =
            Array.ConvertAll(_covariates, column => CovariateCoding.Learn(column, rows, _categorical.Contains(column)));
        var coding = new TableCoding(idColumn, response, covariates, _offset?.Name, [.. _options.Missing]);
        double[]? weights = _weights?.Numbers(rows);
        if (weights is not null && Array.FindIndex(weights, weight => weight < 0) is >= 0 and int negative)
        {
            throw _weights!.Refusal(
                $"has a negative weight in {_weights.Place(rows[negative])}. Correct it.", InputProblem.InvalidOption);
        }

        return new CodedRows(
            coding,
            family,
            response.Encode(_responses, rows),
            coding.EncodeCovariates(_covariates, rows),
            weights,
            _offset?.Numbers(rows),
            _strata?.Codes(rows, _strata.Levels(rows)),
            _groups?.Codes(rows, _groups.Levels(rows)),
            [.. covariates.SelectMany((covariate, i) => RareLevels(_covariates[i], covariate.Levels, rows, least: 2)),
                .. RareLevels(_responses[0], response.Levels, rows, least: 5)]);
    }

    /// <summary>A level that hardly anyone has is often another one, misspelt.</summary>
    private static IEnumerable<string> RareLevels(TableColumn column, string[]? levels, int[] rows, int least)
    {
        string[] rare = levels is null
            ? []
            : [.. column.Codes(rows, levels).CountBy(code => code).Where(level => level.Value < least)
            .Select(level => $"{Wording.Quote(levels[level.Key])} ({Wording.Count(level.Value, "subject")})")];
        return rare is [] ? []
            : [$"Column {Wording.Quote(column.Name)} has too few subjects for every fold to see {Wording.List(rare)}. "
                + $"Check the spelling, or merge levels."];
    }
}
