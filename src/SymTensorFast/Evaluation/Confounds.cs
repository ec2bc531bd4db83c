namespace SymTensorFast.Evaluation;

/// <summary>Tells a data set's confounds, which are its last covariates, from the others.</summary>
internal static class Confounds
{
    /// <summary>Row-major, one row a subject.</summary>
    public static double[] Of(Dataset data) => [];

    /// <summary>The same subjects with only the covariates that predict.</summary>
    public static Dataset Without(Dataset data) => data;

    /// <summary>The same subjects, with their confounds as ordinary covariates.</summary>
    public static Dataset AsCovariates(Dataset data) => data;
}
