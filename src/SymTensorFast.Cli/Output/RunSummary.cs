using System.Text.Json;
using SymTensorFast.Cli.Commands;
using SymTensorFast.IO;
using SymTensorFast.Kernels;

namespace SymTensorFast.Cli.Output;

/// <summary>The fields of any summary.json that say how the command ran.</summary>
internal static class RunSummary
{
    public static void Write(Utf8JsonWriter json, Invocation run)
    {
        json.WriteString("version", InfoCommand.Version);
        json.WriteStrings("arguments", [.. run.Parsed.Tokens.Select(token => token.Value)]);
        json.WriteString("backend", LinearAlgebraInfo.Name);
        json.WriteNumber("vectorBits", Simd.Bits);
        json.WriteNumber("threads", run.Threads);
        if (run.Mpi is { } mpi)
        {
            json.WriteNumber("processes", mpi.Size);
        }
    }
}
