using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Tests;

/// <summary>Loads backends by name. Tests that use it run alone, because they change process-wide thread counts.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class TestBackends
{
    /// <summary>Skips the test if the backend is absent, unless SYMTENSOR_TEST_REQUIRE lists it.</summary>
    internal static LinearAlgebraBackend Load(string name)
    {
        try
        {
            return BackendSelector.Select(Setting(name), Environment.GetEnvironmentVariable("MKLROOT"));
        }
        catch (InputException error) when (!IsRequired(name))
        {
            Assert.Skip($"This machine has no {name}: {error.Message}");
            throw;
        }
    }

    /// <summary>The value of SYMTENSOR_BLAS that gives this backend.</summary>
    internal static string Setting(string name) =>
        name == "mkl" && Environment.GetEnvironmentVariable("SYMTENSOR_TEST_MKL") is { Length: > 0 } path ? path : name;

    private static bool IsRequired(string name) =>
        Environment.GetEnvironmentVariable("SYMTENSOR_TEST_REQUIRE")?.Split(',').Contains(name) == true;
}
