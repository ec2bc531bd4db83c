namespace SymTensorFast.IO;

/// <summary>Some rows of a table as the numbers of a regression. Each array is row-major.</summary>
internal sealed record CodedRows(TableCoding Coding, Family Family, double[] Observed, double[] Covariates)
{
    public double[]? Weights { get; init; }

    public double[]? Offset { get; init; }

    /// <summary>Whether each time ended in the event; null unless the response is a time.</summary>
    public bool[]? Events { get; init; }

    /// <summary>How many of the last columns of <see cref="Covariates"/> are confounds.</summary>
    public int Confounds { get; init; }

    public string[] Warnings { get; init; } = [];

    /// <summary>Some of these rows, in the same coding.</summary>
    public CodedRows Select(int[] rows)
    {
        double[]? Take(double[]? values, int width = 1) =>
            values is null ? null : [.. rows.SelectMany(row => new ArraySegment<double>(values, row * width, width))];

        return this with
        {
            Observed = Take(Observed, Coding.Response!.Outputs)!,
            Covariates = Take(Covariates, Coding.CovariateNames.Length)!,
            Weights = Take(Weights),
            Offset = Take(Offset),
            Events = Events is null ? null : Array.ConvertAll(rows, row => Events[row]),
        };
    }
}
