using SymTensorFast.LinearAlgebra;

namespace SymTensorFast;

/// <summary>Which linear algebra library this process uses, and why.</summary>
/// <remarks>
/// The choice is made once, at first use. The environment variable SYMTENSOR_BLAS forces it; if the library that it
/// names does not load, these properties throw <see cref="InputException"/>.
/// </remarks>
public static class LinearAlgebraInfo
{
    /// <summary>"mkl", "openblas", "mathnet" or "managed".</summary>
    public static string Name => LinearAlgebraBackend.Current.Name;

    /// <summary>The library's version and path, and for OpenBLAS the core whose kernels it uses, for people to read.</summary>
    public static string Description => LinearAlgebraBackend.Current.Description;

    /// <summary>Why this library was chosen and those preferred to it were not, for people to read.</summary>
    public static string Reason => LinearAlgebraBackend.Current.Reason;
}
