namespace SymTensorFast.IO;

/// <summary>How a table's columns became a model's numbers, so that a new table is read the same way.</summary>
internal sealed record TableCoding(
    string? Id, ResponseCoding? Response, CovariateCoding[] Covariates, string? Offset, string[] Missing)
{
    public string[] CovariateNames { get; } = [.. Covariates.SelectMany(covariate => covariate.Names)];

    /// <summary>Row-major. <paramref name="columns"/> starts with the column of each covariate.</summary>
    public double[] EncodeCovariates(TableColumn[] columns, int[] rows)
    {
        int width = CovariateNames.Length;
        if ((long)rows.Length * width > Limits.SubjectValues)
        {
            throw Refuse.Input(
                InputProblem.InvalidCovariate,
                $"{width} covariates are too many for {rows.Length} subjects. Use fewer, or merge levels.");
        }

        double[] values = new double[rows.Length * width];
        int first = 0;
        for (int i = 0; i < Covariates.Length; i++)
        {
            Covariates[i].Encode(columns[i], rows, values.AsSpan(first), width);
            first += Covariates[i].Names.Length;
        }

        return values;
    }
}
