using System.Runtime.InteropServices;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Native;

namespace SymTensorFast.Tests;

[Collection(typeof(TestBackends))]
public sealed class BackendSelectionTests : IDisposable
{
    private readonly DirectoryInfo _mklRoot = Directory.CreateTempSubdirectory("symtensor-mkl-");

    private string MklFile => Path.Combine(_mklRoot.CreateSubdirectory("lib").FullName, LapackLoader.MklFileNames[^1]);

    public void Dispose() => _mklRoot.Delete(recursive: true);

    [Fact]
    [Trait("Category", "Fit")]
    public void The_process_uses_the_backend_that_CI_expects()
    {
        string? expected = Environment.GetEnvironmentVariable("SYMTENSOR_TEST_BACKEND");
        Assert.SkipWhen(expected is null, "SYMTENSOR_TEST_BACKEND names no backend to expect.");
        Assert.Equal(expected, LinearAlgebraInfo.Name);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(" ")]
    public void Unforced_it_takes_a_native_library_and_says_why_not_the_preferred_ones(string? setting)
    {
        TestBackends.Load("openblas");
        LinearAlgebraBackend backend = BackendSelector.Select(setting, null);
        Assert.IsType<NativeBackend>(backend);
        Assert.Contains("Math.NET's MKL provider: the application does not reference its package", backend.Reason);
        Assert.Contains(backend.Name == "mkl" ? "oneMKL was found" : "oneMKL: none of", backend.Reason);
    }

    [Fact]
    public void Mkl_under_MKLROOT_is_preferred_to_OpenBlas()
    {
        TestBackends.Load("mkl");
        Assert.SkipUnless(File.Exists(TestBackends.Setting("mkl")), "SYMTENSOR_TEST_MKL gives no file to link to.");
        File.CreateSymbolicLink(MklFile, Path.GetFullPath(TestBackends.Setting("mkl")));
        Assert.Equal("mkl", BackendSelector.Select(null, _mklRoot.FullName).Name);
    }

    [Fact]
    public void A_damaged_library_is_passed_over_and_named()
    {
        Assert.SkipWhen(LapackLoader.FindMkl(null, out _) is not null, "A working oneMKL is installed.");
        File.WriteAllText(MklFile, "not a library");
        Assert.Contains($"{MklFile} did not load", BackendSelector.Select(null, _mklRoot.FullName).Reason);
        Assert.Contains(
            "set MKLROOT", Assert.Throws<InputException>(() => BackendSelector.Select("mkl", _mklRoot.FullName)).Message);
    }

    [Fact]
    public void Mkl_is_sought_under_MKLROOT_and_then_in_the_conda_environment_newest_first()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "These are the names on Linux.");
        string[] files = LayOut("root/lib/intel64/libmkl_rt.so.1", "conda/lib/libmkl_rt.so.2", "conda/lib/libmkl_rt.so.1");
        string[] folders = LapackLoader.MklFolders(At("root"), At("conda"));
        Assert.Equal(files, LapackLoader.FilesIn(folders, LapackLoader.MklFileNames));
    }

    [Fact]
    public void Mkl_in_the_conda_environment_is_preferred_to_OpenBlas()
    {
        TestBackends.Load("mkl");
        Assert.SkipUnless(File.Exists(TestBackends.Setting("mkl")), "SYMTENSOR_TEST_MKL gives no file to link to.");
        File.CreateSymbolicLink(MklFile, Path.GetFullPath(TestBackends.Setting("mkl")));
        Assert.Equal("mkl", BackendSelector.Select(null, null, condaPrefix: _mklRoot.FullName).Name);
    }

    [Fact]
    public void Fedoras_threaded_OpenBlas_comes_before_its_serial_one()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "These are the names on Linux.");
        string[] files = LayOut("lib64/libopenblasp.so.0", "lib64/libopenblas.so.0");
        Assert.Equal(files, LapackLoader.FilesIn([At("lib64")], LapackLoader.OpenBlasFileNames));
    }

    [Fact]
    public unsafe void The_description_of_OpenBlas_names_the_core_in_use()
    {
        LinearAlgebraBackend backend = TestBackends.Load("openblas");
        nint library = NativeLibrary.Load(LapackLoader.FindOpenBlas(out _)!.Path);
        var coreName = (delegate* unmanaged<nint>)NativeLibrary.GetExport(library, "openblas_get_corename");
        Assert.Contains(Marshal.PtrToStringUTF8(coreName())!, backend.Description, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void Names_ignore_case_and_spaces() => Assert.Equal("managed", BackendSelector.Select(" Managed ", null).Name);

    [Theory]
    [InlineData("opneblas")]
    [InlineData("absent/libopenblas.so")]
    public void A_forced_library_that_does_not_load_is_one_line_with_a_remedy(string setting)
    {
        InputException error = Assert.Throws<InputException>(() => BackendSelector.Select(setting, null));
        Assert.Equal(InputProblem.InvalidOption, error.Problem);
        Assert.Matches(
            $@"^SYMTENSOR_BLAS is '{setting}', but .* did not load .*mkl, openblas, mathnet, managed.*unset SYMTENSOR_BLAS\.$",
            error.Message);
    }

    [Fact]
    public void Another_kind_of_library_is_refused()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The C maths library goes by this name only on Linux.");
        Assert.Contains(
            "neither oneMKL nor OpenBLAS",
            Assert.Throws<InputException>(() => BackendSelector.Select("libm.so.6", null)).Message);
    }

    private string At(string name) => Path.Combine(_mklRoot.FullName, name);

    private string[] LayOut(params string[] names)
    {
        string[] paths = [.. names.Select(At)];
        foreach (string path in paths)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, "");
        }

        return paths;
    }
}
