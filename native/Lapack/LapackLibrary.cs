using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SymTensorFast.Native;

/// <summary>A loaded oneMKL or OpenBLAS, called through its Fortran symbols. Matrices are column-major here.</summary>
/// <remarks>
/// Integers go by reference as 64-bit values. On a little-endian machine a library built for 32-bit integers reads
/// the same small number there, so one binding serves both kinds. The trailing 1s are Fortran's hidden string lengths.
/// </remarks>
internal abstract unsafe class LapackLibrary(nint handle, string path)
{
    private readonly nint _dsyevd = Export(handle, "dsyevd_");
    private readonly nint _dgemm = Export(handle, "dgemm_");
    private readonly nint _dpotrf = Export(handle, "dpotrf_");

    /// <summary>"mkl" or "openblas".</summary>
    public abstract string Name { get; }

    /// <summary>The library's own account of its version and build.</summary>
    public abstract string Version { get; }

    /// <summary>Whether the last bits of a product can change with the addresses of its operands.</summary>
    public abstract bool ProductsDependOnAlignment { get; }

    public string Path => path;

    /// <summary>Eigenvalues, and eigenvectors in place. False if the iteration did not converge.</summary>
    public bool Dsyevd(
        long size, double* matrix, double* values, double* work, long workLength, long* integers, long integerCount)
    {
        Debug.Assert(size > 0 && workLength > (6 + (2 * size)) * size, "LAPACK ends the process over a short workspace.");
        var dsyevd = (delegate* unmanaged<
            byte*, byte*, long*, double*, long*, double*, double*, long*, long*, long*, long*, nuint, nuint, void>)_dsyevd;
        byte withVectors = (byte)'V';
        byte upper = (byte)'U';
        long info = 0;
        int hostThreads = EnterSingleThreaded();
        dsyevd(&withVectors, &upper, &size, matrix, &size, values, work, &workLength, integers, &integerCount, &info, 1, 1);
        LeaveSingleThreaded(hostThreads);
        return info == 0;
    }

    /// <summary>c (m x n) = op(a) (m x k) times op(b) (k x n), with no gaps between columns.</summary>
    public void Dgemm(double* a, bool transposeA, double* b, bool transposeB, long m, long n, long k, double* c)
    {
        Debug.Assert(m > 0 && n > 0 && k > 0, "BLAS refuses a leading dimension of 0.");
        var dgemm = (delegate* unmanaged<
            byte*, byte*, long*, long*, long*, double*, double*, long*, double*, long*, double*, double*, long*,
            nuint, nuint, void>)_dgemm;
        byte operationA = (byte)(transposeA ? 'T' : 'N');
        byte operationB = (byte)(transposeB ? 'T' : 'N');
        long strideA = transposeA ? k : m;
        long strideB = transposeB ? n : k;
        double one = 1;
        double zero = 0;
        int hostThreads = EnterSingleThreaded();
        dgemm(&operationA, &operationB, &m, &n, &k, &one, a, &strideA, b, &strideB, &zero, c, &m, 1, 1);
        LeaveSingleThreaded(hostThreads);
    }

    /// <summary>The upper Cholesky factor, in place. False if a pivot is not positive.</summary>
    public bool Dpotrf(long size, double* matrix)
    {
        var dpotrf = (delegate* unmanaged<byte*, long*, double*, long*, long*, nuint, void>)_dpotrf;
        byte upper = (byte)'U';
        long info = 0;
        int hostThreads = EnterSingleThreaded();
        dpotrf(&upper, &size, matrix, &size, &info, 1);
        LeaveSingleThreaded(hostThreads);
        return info == 0;
    }

    /// <summary>
    /// Keeps this thread's calls on this thread, until the result is given to <see cref="LeaveSingleThreaded"/>.
    /// </summary>
    public abstract int EnterSingleThreaded();

    public abstract void LeaveSingleThreaded(int hostThreads);

    protected static nint Export(nint library, string symbol) =>
        NativeLibrary.TryGetExport(library, symbol, out nint address)
            ? address
            : throw new EntryPointNotFoundException($"it has no symbol {symbol}");
}
