using System.Globalization;
using System.Runtime.InteropServices;
using SymTensorFast.Cli.Display;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Cli;

/// <summary>All that touches the process: its environment, signals and console.</summary>
internal static class Program
{
    private static int Main(string[] arguments)
    {
        LinearAlgebraBackend.PreferSingleThreadedLoad();
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

        using var stop = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        return Application.Run(arguments, Terminal.OfConsole(), stop.Token);

        // The first signal lets the work stop and tidy up; a second ends the process at once.
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }
    }
}
