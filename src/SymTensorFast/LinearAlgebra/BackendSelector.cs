using SymTensorFast.Native;

namespace SymTensorFast.LinearAlgebra;

/// <summary>Chooses a backend: the one asked for, or else Math.NET's MKL provider, oneMKL, OpenBLAS or managed code.</summary>
internal static class BackendSelector
{
    public const string Variable = "SYMTENSOR_BLAS";

    private const string InstallOpenBlas = "Install OpenBLAS (Debian and Ubuntu: libopenblas0-pthread; Homebrew: openblas)";
    private const string NameALibrary = "Give mkl, openblas, mathnet, managed, or the path of a oneMKL or OpenBLAS library";

    /// <param name="forced">The value of SYMTENSOR_BLAS, if any.</param>
    /// <param name="mklRoot">The value of MKLROOT, if any.</param>
    public static LinearAlgebraBackend Select(string? forced, string? mklRoot) =>
        string.IsNullOrWhiteSpace(forced) ? Best(mklRoot) : Forced(forced.Trim(), mklRoot);

    private static LinearAlgebraBackend Best(string? mklRoot)
    {
        if (MathNetProbe.FindMkl(out string noProvider) is { } provider)
        {
            return provider;
        }

        string passedOver = $"Math.NET's MKL provider: {noProvider}.";
        if (LapackLoader.FindMkl(mklRoot, out string noMkl) is { } mkl)
        {
            return new NativeBackend(mkl, $"oneMKL was found. {passedOver}");
        }

        passedOver += $" oneMKL: {noMkl}.";
        return LapackLoader.FindOpenBlas(out string noOpenBlas) is { } openBlas
            ? new NativeBackend(openBlas, $"OpenBLAS was found. {passedOver}")
            : new ManagedBackend(
                $"No native library was found. {passedOver} OpenBLAS: {noOpenBlas}. {InstallOpenBlas} for more speed.");
    }

    private static LinearAlgebraBackend Forced(string value, string? mklRoot)
    {
        string reason = $"{Variable}={value} asks for it, so no other was tried.";
        switch (value.ToUpperInvariant())
        {
            case "MANAGED":
                return new ManagedBackend(reason);
            case "MATHNET":
                return MathNetProbe.ActiveProvider(reason)
                    ?? throw Refusal(value, "a trimmed or NativeAOT application cannot use it", "Choose another");
            case "MKL":
                return new NativeBackend(
                    LapackLoader.FindMkl(mklRoot, out string noMkl)
                        ?? throw Refusal(value, noMkl, "Install oneMKL and set MKLROOT to its folder"),
                    reason);
            case "OPENBLAS":
                return new NativeBackend(
                    LapackLoader.FindOpenBlas(
                        out string noOpenBlas) ?? throw Refusal(value, noOpenBlas, InstallOpenBlas), reason);
            default:
                return new NativeBackend(
                    LapackLoader.Load(File.Exists(value) ? Path.GetFullPath(value) : value, out string failure)
                        ?? throw Refusal(value, failure, NameALibrary),
                    reason);
        }
    }

    private static InputException Refusal(string value, string cause, string remedy) =>
        new(InputProblem.InvalidOption, $"{Variable} is '{value}', but {cause}. {remedy}, or unset {Variable}.");
}
