using System.Numerics;
using System.Runtime.Intrinsics;

namespace SymTensorFast.Tests;

[Trait("Category", "Kernels")]
public class VectorWidthTests
{
    /// <summary>The runtime ignores a setting that it does not know, and CI would then test one width four times.</summary>
    [Fact]
    public void The_runtime_uses_the_width_that_CI_expects()
    {
        Assert.SkipUnless(
            int.TryParse(Environment.GetEnvironmentVariable("SYMTENSOR_TEST_VECTOR_BITS"), out int expected),
            "SYMTENSOR_TEST_VECTOR_BITS names no width to expect.");
        Assert.Equal(expected, Vector.IsHardwareAccelerated ? Vector<byte>.Count * 8 : 0);
        Assert.Equal(expected == 512, Vector512.IsHardwareAccelerated);
    }
}
