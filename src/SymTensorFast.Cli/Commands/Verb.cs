using System.CommandLine;
using SymTensorFast.Cli.Cluster;
using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Options;
using SymTensorFast.Native;

namespace SymTensorFast.Cli.Commands;

/// <summary>A command of symtensor, with the options that all of them take.</summary>
internal abstract class Verb(string name, string description) : Command(name, description)
{
    private readonly Option<int?> _threads = Define.Count("--threads", "N", "The most threads; one a core by default.");
    private readonly Option<bool> _quiet = Define.Flag("--quiet", "Print only warnings and errors.");

    /// <summary>Only commands with long work accept it.</summary>
    protected Option<bool> Mpi { get; } = Define.Flag("--mpi", "Under mpirun or srun, share the work among the ranks.");

    public bool WantsMpi(ParseResult parsed) => parsed.GetResult(Mpi) is { Implicit: false };

    public void Run(ParseResult parsed, Terminal terminal, MpiLibrary? mpi, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (mpi is not null)
        {
            terminal.Warn(CoreBinding.Warnings(parsed.GetValue(_threads)));
        }

        int threads = Math.Min(parsed.GetValue(_threads) ?? int.MaxValue, Environment.ProcessorCount);
        Execute(new Invocation(parsed, parsed.GetValue(_quiet) ? terminal.Quiet() : terminal, threads, mpi, cancellation));
    }

    protected abstract void Execute(Invocation run);

    /// <summary>Declares the command's options, in the order of its help.</summary>
    protected void Accept(params ReadOnlySpan<Option> options)
    {
        foreach (Option option in (ReadOnlySpan<Option>)[.. options, _threads, _quiet])
        {
            Options.Add(option);
        }
    }
}
