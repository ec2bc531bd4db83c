namespace SymTensorFast;

/// <summary>Fits sparse symmetric regression of one response: a few sparse sub-networks that predict it.</summary>
/// <remarks>Any number of threads may call these methods, on the same data or not.</remarks>
public static class SymmetricRegression
{
    /// <inheritdoc cref="TensorRegression.Fit"/>
    public static FitResult<SymmetricModel> Fit(
        Dataset data, FitOptions options, Workspace? workspace = null, CancellationToken cancellation = default) =>
        TensorRegression.Fit(Checked(data, options), options, workspace, cancellation).As<SymmetricModel>();

    /// <inheritdoc cref="TensorRegression.FitPath"/>
    public static IReadOnlyList<FitResult<SymmetricModel>> FitPath(
        Dataset data, PathOptions? options = null, Workspace? workspace = null, CancellationToken cancellation = default) =>
        [.. TensorRegression.FitPath(Checked(data, options), options, workspace, cancellation)
            .Select(fit => fit.As<SymmetricModel>())];

    /// <inheritdoc cref="TensorRegression.CrossValidate"/>
    public static CrossValidationResult<SymmetricModel> CrossValidate(
        Dataset data, CrossValidationOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellation = default) =>
        TensorRegression.CrossValidate(Checked(data, options), options, progress, cancellation).As<SymmetricModel>();

    private static Dataset Checked(Dataset data, RegressionOptions? options) =>
        data is { HasSeveralResponses: true } || options is { Method: not Method.Symmetric } or { Family: Family.Multinomial }
            ? throw new InputException(
                InputProblem.InvalidOption,
                $"Other methods, several responses and the multinomial family give other kinds of model. Call TensorRegression.")
            : data;
}
