namespace SymTensorFast.Evaluation;

/// <summary>Tells a data set's confounds, which are its last covariates, from the others.</summary>
internal static class Confounds
{
    /// <summary>Row-major, one row a subject.</summary>
    public static double[] Of(Dataset data) => Columns(data, ^data.ConfoundCount..);

    /// <summary>The same subjects with only the covariates that predict.</summary>
    public static Dataset Without(Dataset data) => data.ConfoundCount == 0
        ? data
        : data.With(
            covariates: Columns(data, ..^data.ConfoundCount),
            names: data.CovariateNames[..^data.ConfoundCount],
            confounds: 0);

    /// <summary>The same subjects, with their confounds as ordinary covariates.</summary>
    public static Dataset AsCovariates(Dataset data) => data.With(confounds: 0);

    private static double[] Columns(Dataset data, Range columns) =>
        data.CovariateCount == 0 ? [] : [.. data.Covariates.Chunk(data.CovariateCount).SelectMany(row => row[columns])];
}
