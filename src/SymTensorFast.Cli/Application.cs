using System.CommandLine;
using System.CommandLine.Invocation;
using SymTensorFast.Cli.Cluster;
using SymTensorFast.Cli.Commands;
using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Options;
using SymTensorFast.Native;

namespace SymTensorFast.Cli;

/// <summary>Chooses the command, and turns however it ends into a message and an exit code.</summary>
internal static class Application
{
    private const int Done = 0;
    private const int Failed = 1;
    private const int BadInput = 2;
    private const int Interrupted = 130;

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        var root = new RootCommand("Finds the brain sub-networks that predict an outcome. Start with: symtensor demo")
        {
            new DemoCommand(),
            new FitCommand(),
            new PredictCommand(),
            new EvaluateCommand(),
            new ConnectivityCommand(),
            new PackCommand(),
            new SimulateCommand(),
            new StudyCommand(),
            new InfoCommand(),
        };
        MpiLibrary? mpi = null;
        int code = Dispatch(root, arguments, terminal, ref mpi, cancellation);
        mpi?.End(code);
        return code;
    }

    private static int Dispatch(
        RootCommand root, string[] arguments, Terminal terminal, ref MpiLibrary? mpi, CancellationToken cancellation)
    {
        try
        {
            // A path or a column may begin with @, which would otherwise name a file of arguments.
            var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
            ParseResult parsed = root.Parse(arguments is [] ? ["--help"] : arguments, configuration);
            if (parsed.Action is ParseErrorAction refusal)
            {
                terminal.Fail(UsageError.Explain(parsed, refusal));
                return BadInput;
            }

            // Only --help, --version and completions have an action of their own.
            if (parsed.Action is null && parsed.CommandResult.Command is Verb verb)
            {
                mpi = verb.WantsMpi(parsed) ? MpiLibrary.Start() : null;
                verb.Run(parsed, mpi?.Rank > 0 ? new Terminal(TextWriter.Null, TextWriter.Null) : terminal, mpi, cancellation);
                return Done;
            }

            parsed.Invoke(new() { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
            return arguments is [] ? BadInput : Done;
        }
        catch (RankRetiredException)
        {
            return Done;
        }
        catch (Exception error)
        {
            if (mpi?.Rank > 0)
            {
                // Most errors meet every rank. Rank 0 then ends the job first, and the user reads one message.
                Thread.Sleep(TimeSpan.FromSeconds(2));
                terminal.Error.Write($"rank {mpi.Rank}: ");
            }

            return Report(error is AggregateException many ? many.Flatten().InnerExceptions[0] : error, terminal);
        }
    }

    private static int Report(Exception error, Terminal terminal)
    {
        switch (error)
        {
            case OperationCanceledException:
                terminal.Error.WriteLine("Interrupted. No result was changed.");
                return Interrupted;
            case InputException:
                terminal.Fail(error.Message);
                return BadInput;
            case OutOfMemoryException:
                terminal.Fail("There is not enough memory. Try --precision single, fewer --threads, or a store made by pack.");
                return Failed;
            case IOException or UnauthorizedAccessException:
                terminal.Fail(error.Message);
                return Failed;
            default:
                terminal.Fail("symtensor met a fault of its own. Please report it, with the lines below.");
                terminal.Error.WriteLine(error);
                return Failed;
        }
    }
}
