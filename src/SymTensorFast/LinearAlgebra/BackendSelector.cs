using SymTensorFast.Native;

namespace SymTensorFast.LinearAlgebra;

/// <summary>Chooses a backend: the one asked for, or else Math.NET's MKL provider, oneMKL, OpenBLAS or managed code.</summary>
internal static class BackendSelector
{
    public const string Variable = "SYMTENSOR_BLAS";

    private const string InstallMkl = "Install oneMKL and set MKLROOT to its folder, or activate a conda environment that has it";
    private const string InstallOpenBlas = "Install OpenBLAS (Debian and Ubuntu: libopenblas0-pthread; Homebrew: openblas)";
    private const string NameALibrary = "Give mkl, openblas, mathnet, managed, or the path of a oneMKL or OpenBLAS library";

    /// <param name="forced">The value of SYMTENSOR_BLAS, if any.</param>
    /// <param name="mklRoot">The value of MKLROOT, if any.</param>
    /// <param name="condaPrefix">The value of CONDA_PREFIX, if any.</param>
    public static LinearAlgebraBackend Select(string? forced, string? mklRoot, string? condaPrefix = null) =>
        string.IsNullOrWhiteSpace(forced) ? Best(mklRoot, condaPrefix) : Forced(forced.Trim(), mklRoot, condaPrefix);

    private static LinearAlgebraBackend Best(string? mklRoot, string? condaPrefix)
    {
        if (MathNetProbe.FindMkl(out string noProvider) is { } provider)
        {
            return provider;
        }

        string passedOver = $"Math.NET's MKL provider: {noProvider}.";
        if (LapackLoader.FindMkl(mklRoot, out string noMkl, condaPrefix) is { } mkl)
        {
            return new NativeBackend(mkl, $"oneMKL was found. {passedOver}");
        }

        passedOver += $" oneMKL: {noMkl}.";
        return LapackLoader.FindOpenBlas(out string noOpenBlas) is { } openBlas
            ? new NativeBackend(openBlas, $"OpenBLAS was found. {passedOver}")
            : new ManagedBackend(
                $"No native library was found. {passedOver} OpenBLAS: {noOpenBlas}. {InstallOpenBlas} for more speed.");
    }

    private static LinearAlgebraBackend Forced(string value, string? mklRoot, string? condaPrefix)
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
                LapackLibrary mkl = LapackLoader.FindMkl(mklRoot, out string noMkl, condaPrefix)
                    ?? throw Refusal(value, noMkl, InstallMkl);
                return new NativeBackend(mkl, reason);
            case "OPENBLAS":
                LapackLibrary openBlas = LapackLoader.FindOpenBlas(out string noOpenBlas)
                    ?? throw Refusal(value, noOpenBlas, InstallOpenBlas);
                return new NativeBackend(openBlas, reason);
            default:
                string path = File.Exists(value) ? Path.GetFullPath(value) : value;
                LapackLibrary named = LapackLoader.Load(path, out string failure)
                    ?? throw Refusal(value, failure, NameALibrary);
                return new NativeBackend(named, reason);
        }
    }

    private static InputException Refusal(string value, string cause, string remedy) =>
        new(InputProblem.InvalidOption, $"{Variable} is '{value}', but {cause}. {remedy}, or unset {Variable}.");
}
