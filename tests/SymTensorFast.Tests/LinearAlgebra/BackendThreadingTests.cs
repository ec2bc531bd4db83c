using System.Runtime.InteropServices;
using MathNet.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;
using MathNet.Numerics.Providers.MKL;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Native;

namespace SymTensorFast.Tests;

[Collection(typeof(TestBackends))]
public class BackendThreadingTests
{
    [Fact]
    public void The_hosts_count_returns_only_when_the_last_call_leaves()
    {
        int threads = 6;
        var limit = new ProcessThreadLimit(() => threads, count => threads = count);
        limit.Enter();
        limit.Enter();
        limit.Leave();
        Assert.Equal(1, threads);
        limit.Leave();
        Assert.Equal(6, threads);
    }

    [Fact]
    public void The_limit_reaches_the_native_library_of_a_MathNet_provider()
    {
        int original = Control.MaxDegreeOfParallelism;
        Action<int> setter = MathNetProbe.NativeThreadSetter(typeof(SafeNativeMethods).Assembly);
        var backend = new MathNetBackend(ManagedLinearAlgebraProvider.Instance, "", setter);
        try
        {
            Control.MaxDegreeOfParallelism = 3;
            backend.SymmetricEigen([2, 1, 1, 2], 2, new double[2]);
            Assert.Equal([1, 3], SafeNativeMethods.ThreadCounts);
            Assert.Null(MathNetProbe.NativeThreadSetter(typeof(Control).Assembly));
        }
        finally
        {
            Control.MaxDegreeOfParallelism = original;
        }
    }

    [Fact]
    public void OpenBlas_keeps_the_hosts_thread_count_and_gives_the_bits_of_one_thread()
    {
        TestBackends.Load("openblas");
        var library = (OpenBlasLibrary)LapackLoader.FindOpenBlas(out _)!;
        int original = library.Threads;
        try
        {
            library.Threads = 1;
            double[] alone = LargeEigenvectors(library);
            library.Threads = 3;
            Assert.SkipUnless(library.Threads == 3, "This OpenBLAS was built without threads.");
            Assert.Equal(alone, LargeEigenvectors(library));
            Assert.Equal(3, library.Threads);
        }
        finally
        {
            library.Threads = original;
        }
    }

    [Fact]
    public unsafe void Mkl_keeps_the_hosts_thread_count_and_gives_the_bits_of_one_thread()
    {
        TestBackends.Load("mkl");
        LapackLibrary library = LapackLoader.Load(TestBackends.Setting("mkl"), out _)
            ?? LapackLoader.FindMkl(Environment.GetEnvironmentVariable("MKLROOT"), out _)!;
        var exchangeThreads =
            (delegate* unmanaged<int, int>)NativeLibrary.GetExport(NativeLibrary.Load(library.Path), "MKL_Set_Num_Threads_Local");
        int original = exchangeThreads(1);
        double[] alone = LargeEigenvectors(library);
        exchangeThreads(3);
        double[] withThreads = LargeEigenvectors(library);
        Assert.Equal(3, exchangeThreads(original));
        Assert.Equal(alone, withThreads);
    }

    [Fact]
    public unsafe void A_single_threaded_load_is_asked_for_where_native_code_reads_it()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has one environment for managed and native code.");
        var getenv = (delegate* unmanaged<byte*, nint>)NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "getenv");
        NativeEnvironment.Set("OPENBLAS_NUM_THREADS", "8");
        LinearAlgebraBackend.PreferSingleThreadedLoad();
        fixed (byte* name = "OPENBLAS_NUM_THREADS\0"u8)
        {
            Assert.Equal("1", Marshal.PtrToStringUTF8(getenv(name)));
        }
    }

    /// <summary>Large enough for a library to split its sums among threads, if it is allowed to.</summary>
    private static double[] LargeEigenvectors(LapackLibrary library)
    {
        const int Size = 300;
        double[] matrix = [.. Enumerable.Range(0, Size * Size).Select(index => Math.Cos(index / Size * (index % Size)))];
        new NativeBackend(library, "").SymmetricEigen(matrix, Size, new double[Size]);
        return matrix;
    }
}
