using System.Runtime.InteropServices;

namespace SymTensorFast.CApi;

/// <summary>The functions of symtensor.h, which describes them.</summary>
internal static unsafe class Exports
{
    private const int SinglePrecision = 1;
    private const int AllowMissing = 2;

    [UnmanagedCallersOnly(EntryPoint = "stf_abi_version")]
    public static int AbiVersion() => 1;

    [UnmanagedCallersOnly(EntryPoint = "stf_last_error")]
    public static byte* LastError() => Boundary.LastError;

    [UnmanagedCallersOnly(EntryPoint = "stf_options_init")]
    public static int InitOptions(Options* options, nuint size) => Boundary.Guard(() =>
    {
        Boundary.Require(options, size, (uint)sizeof(Options), "options");
        *options = new Options();
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_data_create")]
    public static int CreateData(
        nuint subjects, nuint regions, double* matrices, nuint matricesLength, double* response, nuint responseLength,
        double* covariates, nuint covariatesLength, double* weights, nuint weightsLength, int flags,
        nint* data) => Boundary.Create(data, "data", () =>
    {
        (int count, int side) = (Boundary.Count(subjects, "subjects"), Boundary.Count(regions, "regions"));
        Boundary.RequireFlags(flags, SinglePrecision | AllowMissing);
        Boundary.Require(matrices, matricesLength, (UInt128)subjects * regions * regions, "matrices");
        Boundary.Require(response, responseLength, Math.Max(1, responseLength / subjects) * subjects, "response");
        Boundary.Require(covariates, covariatesLength, covariatesLength / subjects * subjects, "covariates");
        Boundary.Require(weights, weightsLength, weightsLength == 0 ? 0 : subjects, "weights");
        var stack = new SymmetricStack(count, side, (flags & SinglePrecision) != 0 ? Precision.Single : Precision.Double);
        try
        {
            for (int subject = 0; subject < count; subject++)
            {
                stack.SetMatrix(subject, new(matrices + ((nint)subject * side * side), side * side), (flags & AllowMissing) != 0);
            }

            return new Dataset(
                stack,
                Boundary.Span(response, responseLength, "response"),
                Boundary.Span(covariates, covariatesLength, "covariates"),
                Boundary.Span(weights, weightsLength, "weights"),
                responses: (int)(responseLength / subjects));
        }
        catch
        {
            stack.Dispose();
            throw;
        }
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_fit")]
    public static int Fit(
        nint data, Options* options, double penalty, double shrinkage, nint* model) => Boundary.Create(model, "model", () =>
    {
        CrossValidationOptions given = Options.Read(options);
        FitOptions once = given.ForOneFit(given.Rank, penalty, shrinkage);
        return new FittedModel(TensorRegression.Fit(Boundary.Get<Dataset>(data, "data"), once), once.Rank, double.NaN);
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_cross_validate")]
    public static int CrossValidate(nint data, Options* options, nint* model) => Boundary.Create(model, "model", () =>
    {
        var result = TensorRegression.CrossValidate(Boundary.Get<Dataset>(data, "data"), Options.Read(options));
        return new FittedModel(result.Fit, result.Rank, result.Error);
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_model_summary")]
    public static int Summarise(nint model, Summary* summary, nuint size) => Boundary.Guard(() =>
    {
        Boundary.Require(summary, size, (uint)sizeof(Summary), "summary");
        *summary = Model(model).Summary;
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_model_warnings")]
    public static int Warnings(nint model, byte** warnings) => Boundary.Guard(() =>
    {
        Boundary.Require(warnings, 1, 1, "warnings");
        *warnings = Boundary.Address(Model(model).Warnings);
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_predict")]
    public static int Predict(
        nint model, nuint subjects, double* matrices, nuint matricesLength, double* covariates, nuint covariatesLength,
        double* predictions, nuint predictionsLength) => Boundary.Guard(() =>
    {
        FittedModel fitted = Model(model);
        (int size, int width, int outputs) =
            (fitted.Summary.Regions * fitted.Summary.Regions, fitted.Summary.Covariates, fitted.Parts.Length);
        Boundary.Require(matrices, matricesLength, (UInt128)subjects * (uint)size, "matrices");
        Boundary.Require(covariates, covariatesLength, (UInt128)subjects * (uint)width, "covariates");
        Boundary.Require(predictions, predictionsLength, (UInt128)subjects * (uint)outputs, "predictions");
        for (nint subject = 0; subject < (nint)subjects; subject++)
        {
            var row = new Span<double>(predictions + (subject * outputs), outputs);
            for (int output = 0; output < outputs; output++)
            {
                row[output] = fitted.Parts[output].PredictOne(
                    new(matrices + (subject * size), size), new(covariates + (subject * width), width));
            }

            if (outputs > 1)
            {
                Families.Likelihood.Of(fitted.Model.Family).ToMeans(row);
            }
        }
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_coefficients")]
    public static int Coefficients(
        nint model, double* coefficients, nuint coefficientsLength, double* effects, nuint effectsLength) =>
        Boundary.Guard(() =>
        {
            SymmetricModel[] parts = Model(model).Parts;
            Copy(parts.SelectMany(part => part.ToCoefficients()), coefficients, coefficientsLength, "coefficients");
            Copy(parts.SelectMany(part => part.CovariateEffects.Prepend(part.Intercept)), effects, effectsLength, "effects");
        });

    [UnmanagedCallersOnly(EntryPoint = "stf_components")]
    public static int Components(
        nint model, double* weights, nuint weightsLength, double* factors, nuint factorsLength) => Boundary.Guard(() =>
    {
        SymmetricModel[] parts = Model(model).Parts;
        Copy(parts.SelectMany(part => part.Weights), weights, weightsLength, "weights");
        Copy(parts[0].Factors.SelectMany(factor => factor), factors, factorsLength, "factors");
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_data_free")]
    public static int FreeData(nint data) => Boundary.Free<Dataset>(data, "data", freed => freed.Matrices.Dispose());

    [UnmanagedCallersOnly(EntryPoint = "stf_model_free")]
    public static int FreeModel(nint model) => Boundary.Free<FittedModel>(model, "model");

    private static FittedModel Model(nint handle) => Boundary.Get<FittedModel>(handle, "model");

    private static void Copy(IEnumerable<double> values, double* destination, nuint length, string name)
    {
        double[] all = [.. values];
        Boundary.Require(destination, length, (uint)all.Length, name);
        all.CopyTo(new Span<double>(destination, all.Length));
    }
}
