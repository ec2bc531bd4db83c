using System.Runtime.InteropServices;
using SymTensorFast.IO;

namespace SymTensorFast.CApi;

/// <summary>The functions of symtensor.h, which describes them.</summary>
internal static unsafe class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "stf_abi_version")]
    public static int AbiVersion() => 2;

    [UnmanagedCallersOnly(EntryPoint = "stf_last_error")]
    public static byte* LastError() => Boundary.LastError;

    [UnmanagedCallersOnly(EntryPoint = "stf_options_init")]
    public static int InitOptions(Options* options, nuint size) => Boundary.Guard(() => Options.Initialise(options, size));

    [UnmanagedCallersOnly(EntryPoint = "stf_data_create")]
    public static int CreateData(
        nuint subjects, nuint regions, double* matrices, nuint matricesLength, double* response, nuint responseLength,
        double* covariates, nuint covariatesLength, double* weights, nuint weightsLength, int flags,
        nint* data) => Boundary.Create(data, "data", () =>
    {
        Boundary.RequireFlags(flags, Subjects.SinglePrecision | Subjects.AllowMissing);
        var given = new Subjects(subjects, regions, matrices, matricesLength, covariates, covariatesLength) { Flags = flags };
        return given.ToDataset(response, responseLength, weights, weightsLength);
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_data_from")]
    public static int DataFrom(
        Subjects* subjects, double* response, nuint responseLength, double* weights, nuint weightsLength, nint* data) =>
        Boundary.Create(data, "data", () => Subjects.Read(subjects).ToDataset(response, responseLength, weights, weightsLength));

    [UnmanagedCallersOnly(EntryPoint = "stf_fit")]
    public static int Fit(
        nint data, Options* options, double penalty, double shrinkage, nint* model) => Boundary.Create(model, "model", () =>
    {
        var given = Options.Read(options);
        Dataset subjects = given.Interpret(Data(data));
        using var watch = new CancelWatch(given.Cancel);
        var fit = TensorRegression.Fit(subjects, given.ForOneFit(penalty, shrinkage), cancellation: watch.Token);
        return FittedModel.Of(fit, subjects, given.Rank, heldOutError: double.NaN);
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_cross_validate")]
    public static int CrossValidate(nint data, Options* options, nint* model) => Boundary.Create(model, "model", () =>
    {
        var given = Options.Read(options);
        Dataset subjects = given.Interpret(Data(data));
        using var watch = new CancelWatch(given.Cancel);
        var result = TensorRegression.CrossValidate(subjects, given.ForSelection(subjects), cancellation: watch.Token);
        return FittedModel.Of(result.Fit, subjects, result.Rank, result.Error);
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_model_summary")]
    public static int Summarise(nint model, Summary* summary, nuint size) => Boundary.Guard(() =>
    {
        Summary whole = Model(model).Summary;
        Boundary.CopyVersion(&whole, summary, size, Summary.FirstSize, "summary");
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
        var given = new Subjects(subjects, (nuint)fitted.Summary.Regions, matrices, matricesLength, covariates, covariatesLength);
        Prediction.Write(fitted, given, Quantity.Means, predictions, predictionsLength);
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_apply")]
    public static int Apply(nint model, Subjects* subjects, int what, double* results, nuint resultsLength) =>
        Boundary.Guard(() => Prediction.Write(
            Model(model), Subjects.Read(subjects), Boundary.Choice<Quantity>(what, "what"), results, resultsLength));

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

    [UnmanagedCallersOnly(EntryPoint = "stf_thresholds")]
    public static int Thresholds(nint model, double* thresholds, nuint thresholdsLength) =>
        Boundary.Guard(() => Copy(Model(model).Parts[0].Thresholds, thresholds, thresholdsLength, "thresholds"));

    [UnmanagedCallersOnly(EntryPoint = "stf_model_with_names")]
    public static int WithNames(
        nint model, byte** regions, nuint regionsLength, byte** covariates, nuint covariatesLength, byte** classes,
        nuint classesLength, nint* named) => Boundary.Create(named, "named", () => Model(model).WithNames(
            Boundary.Texts(regions, regionsLength, "regions"),
            Boundary.Texts(covariates, covariatesLength, "covariates"),
            Boundary.Texts(classes, classesLength, "classes")));

    [UnmanagedCallersOnly(EntryPoint = "stf_model_save")]
    public static int Save(nint model, byte* path) => Boundary.Guard(() => Model(model).Saved.Save(Boundary.Text(path, "path")));

    [UnmanagedCallersOnly(EntryPoint = "stf_model_load")]
    public static int Load(byte* path, nint* model) =>
        Boundary.Create(model, "model", () => FittedModel.Of(SavedModel.Load(Boundary.Text(path, "path"))));

    [UnmanagedCallersOnly(EntryPoint = "stf_model_to_json")]
    public static int ToJson(nint model, byte** json) => Boundary.Guard(() =>
    {
        Boundary.Require(json, 1, 1, "json");
        *json = Boundary.Address(Model(model).Json);
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_model_from_json")]
    public static int FromJson(byte* json, nint* model) => Boundary.Create(model, "model", () =>
    {
        Boundary.Require(json, 1, 1, "json");
        using var stream = new UnmanagedMemoryStream(json, MemoryMarshal.CreateReadOnlySpanFromNullTerminated(json).Length);
        return FittedModel.Of(SavedModel.Read(stream));
    });

    [UnmanagedCallersOnly(EntryPoint = "stf_data_free")]
    public static int FreeData(nint data) => Boundary.Free<Dataset>(data, "data", freed => freed.Matrices.Dispose());

    [UnmanagedCallersOnly(EntryPoint = "stf_model_free")]
    public static int FreeModel(nint model) => Boundary.Free<FittedModel>(model, "model");

    private static Dataset Data(nint handle) => Boundary.Get<Dataset>(handle, "data");

    private static FittedModel Model(nint handle) => Boundary.Get<FittedModel>(handle, "model");

    private static void Copy(IEnumerable<double> values, double* destination, nuint length, string name)
    {
        double[] all = [.. values];
        Boundary.Require(destination, length, (uint)all.Length, name);
        all.CopyTo(new Span<double>(destination, all.Length));
    }
}
