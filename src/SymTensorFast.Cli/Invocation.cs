using System.CommandLine;
using SymTensorFast.Cli.Display;
using SymTensorFast.Native;

namespace SymTensorFast.Cli;

/// <summary>One run of a command.</summary>
internal sealed record Invocation(
    ParseResult Parsed, Terminal Terminal, int Threads, MpiLibrary? Mpi, CancellationToken Cancellation)
{
    /// <summary>Whether this is the process that writes the results.</summary>
    public bool IsFirstRank => Mpi is null or { Rank: 0 };

    /// <summary>Null if the option is absent, even for a list.</summary>
    public T? Get<T>(Option<T> option) => Has(option) ? Parsed.GetValue(option) : default;

    /// <summary>Whether the user typed the option.</summary>
    public bool Has(Option option) => Parsed.GetResult(option) is { Implicit: false };
}
