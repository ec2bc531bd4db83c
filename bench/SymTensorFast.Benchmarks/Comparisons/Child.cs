using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.Intrinsics.X86;

namespace SymTensorFast.Benchmarks;

/// <summary>A finished process: what it printed, how long it took, and its peak resident memory.</summary>
internal sealed record Child(int ExitCode, string Output, string Error, double Seconds, long PeakBytes)
{
    private const string CoreVariable = "OPENBLAS_CORETYPE";
    private const string CacheVariable = "OPENBLAS_L2_SIZE";

    /// <summary>
    /// Whether OpenBLAS runs at its best, here and in the peers. Left to itself, it takes a newer processor for a Prescott.
    /// </summary>
    public static bool IsFair =>
        Environment.GetEnvironmentVariable(CoreVariable) == BestCore && Environment.GetEnvironmentVariable(CacheVariable) is null;

    private static string? BestCore => Avx512BW.IsSupported ? "SkylakeX" : Avx2.IsSupported ? "Haswell" : null;

    /// <summary>The numbers on the last line.</summary>
    public double[] Numbers =>
        [.. Output.Trim().Split('\n')[^1].Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    public string Failure => Error.Trim().Split('\n')[^1];

    /// <summary>Runs this program again, in an environment that <see cref="IsFair"/>.</summary>
    public static int Restart(string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(Child).Assembly.Location, .. arguments]);
        start.Environment[CoreVariable] = BestCore;
        start.Environment.Remove(CacheVariable);
        using Process process = Process.Start(start)!;
        process.WaitForExit();
        return process.ExitCode;
    }

    public static Child Run(string program, string[] arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["OPENBLAS_NUM_THREADS"] = start.Environment["OMP_NUM_THREADS"] = "1";
        Array.ForEach(environment, setting => start.Environment[setting.Name] = setting.Value);
        var clock = Stopwatch.StartNew();
        try
        {
            using Process process = Process.Start(start)!;
            (Task<string> output, Task<string> error) =
                (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            long peak = 0;
            while (!process.WaitForExit(100))
            {
                peak = Math.Max(peak, PeakOf(process));
            }

            return new(process.ExitCode, output.Result, error.Result, clock.Elapsed.TotalSeconds, peak);
        }
        catch (Win32Exception)
        {
            return new(127, "", $"{program} is not installed", 0, 0);
        }
    }

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
