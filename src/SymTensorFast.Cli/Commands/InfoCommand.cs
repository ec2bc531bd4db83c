using System.Runtime.InteropServices;
using SymTensorFast.Kernels;

namespace SymTensorFast.Cli.Commands;

internal sealed class InfoCommand : Verb
{
    public InfoCommand()
        : base("info", "Print the version, vector width, threads, and which linear algebra library was loaded, and why.") =>
        Accept();

    public static string Version => typeof(InfoCommand).Assembly.GetName().Version!.ToString(fieldCount: 3);

    protected override void Execute(Invocation run)
    {
        string[][] rows =
        [
            ["Runtime", $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}"],
            ["SIMD vectors", Simd.Description],
            ["Threads", $"{run.Threads}"],
            ["Memory", $"{GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9:0.0} GB"],
            ["Linear algebra", $"{LinearAlgebraInfo.Name}: {LinearAlgebraInfo.Description}"],
            ["Why", LinearAlgebraInfo.Reason],
        ];
        run.Terminal.Print($"symtensor {Version}");
        run.Terminal.PrintTable(rows);
    }
}
