namespace SymTensorFast;

/// <summary>Files of the checkout, and the real data that may lie beside it.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>A path below the folder of real data. The test is skipped where it is absent.</summary>
    public static string RealData(string path)
    {
        string folder = Environment.GetEnvironmentVariable("SYMTENSOR_TEST_DATA") ?? Path.Combine(Root, "..", "shared", "data");
        Assert.SkipUnless(
            Path.Exists(Path.Combine(folder, path)), $"{path} is not in the folder that SYMTENSOR_TEST_DATA names.");
        return Path.GetFullPath(Path.Combine(folder, path));
    }

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "SymTensorFast.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}
