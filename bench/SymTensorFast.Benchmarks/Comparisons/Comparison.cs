using System.Diagnostics;
using System.Text.Json;
using SymTensorFast.Kernels;

namespace SymTensorFast.Benchmarks;

/// <summary>Times the library beside its peers, and prints one Markdown table.</summary>
internal sealed class Comparison(Dictionary<string, string> options) : IDisposable
{
    private const string Usage =
        "Usage: compare [--only GROUP,..] [--abide FOLDER] [--reference FOLDER] [--python PROGRAM] [--mkl LIBRARY] "
        + "[--c-api LIBRARY] [--earlier PROGRAM] [--installed PROGRAM]";

    private static readonly string[] SlowGroups = ["cohorts", "sharing", "each", "abide-slow", "large", "million"];

    private static readonly Dictionary<string, Action<Comparison>> Groups = new()
    {
        ["pass"] = KernelRows.Pass,
        ["tensorly"] = SimulationRows.TensorLy,
        ["reference"] = SimulationRows.Reference,
        ["abide"] = AbideRows.Peers,
        ["threads"] = ScalingRows.Threads,
        ["warm"] = CohortRows.WarmStart,
        ["backends"] = AbideRows.Backends,
        ["c-api"] = NativeRows.CrossValidation,
        ["latency"] = SimulationRows.Latency,
        ["cohorts"] = CohortRows.Fits,
        ["sharing"] = SharingRows.Passes,
        ["each"] = SharingRows.Outcomes,
        ["abide-slow"] = AbideRows.Slow,
        ["large"] = CohortRows.Large,
        ["million"] = ScalingRows.Million,
    };

    private readonly DirectoryInfo _scratch = Directory.CreateTempSubdirectory("symtensor-bench-");

    public static int Run(string[] arguments)
    {
        Dictionary<string, string> options = arguments.Chunk(2).ToDictionary(pair => pair[0], pair => pair[^1]);
        string[] groups = options.GetValueOrDefault("--only")?.Split(',') ?? [.. Groups.Keys.Except(SlowGroups)];
        if (arguments.Length % 2 != 0 || options.Keys.Any(name => !Usage.Contains($"[{name} "))
            || !groups.All(Groups.ContainsKey))
        {
            Console.Error.WriteLine(
                $"{Usage}\nThe groups are {string.Join(", ", Groups.Keys)}. The last {SlowGroups.Length} run only if named.");
            return 2;
        }

        Console.WriteLine($"{Environment.ProcessorCount} cores; vectors: {Simd.Description}; {LinearAlgebraInfo.Description}\n");
        Console.WriteLine("| Work | Time | Beside | Its time | Its time / ours | Notes |\n|---|---|---|---|---|---|");
        using var comparison = new Comparison(options);
        Array.ForEach(groups, group => Groups[group](comparison));
        return 0;
    }

    /// <summary>
    /// The median time of each, taking turns so that a busy moment slows them alike, after two seconds of warming up.
    /// </summary>
    public static double[] Time(int rounds, params Action[] contenders)
    {
        for (var warming = Stopwatch.StartNew(); warming.Elapsed.TotalSeconds < 2;)
        {
            Array.ForEach(contenders, contender => contender());
        }

        double[][] times = [.. Enumerable.Range(0, rounds).Select(_ => Array.ConvertAll(contenders, contender =>
        {
            long start = Stopwatch.GetTimestamp();
            contender();
            return Stopwatch.GetElapsedTime(start).TotalSeconds;
        }))];
        return [.. contenders.Select((_, index) => times.Select(round => round[index]).Order().ElementAt(rounds / 2))];
    }

    public static void Row(string work, double seconds, string beside = "", double theirs = double.NaN, string notes = "") =>
        Console.WriteLine(
        $"| {work} | {Duration(seconds)} | {beside} | {Duration(theirs)} | {(theirs > 0 ? $"{theirs / seconds:0.00}" : "")} "
        + $"| {notes} |");

    /// <summary>A peer prints its seconds, and then what <paramref name="notes"/> needs.</summary>
    public static void Row(string work, double seconds, string beside, Child peer, Func<double[], string> notes) =>
        Row(work, seconds, beside, peer.ExitCode == 0 ? peer.Numbers[0] : double.NaN,
            peer.ExitCode == 0 ? notes(peer.Numbers) : $"Not run: {peer.Failure}");

    public static string Script(string name) => Path.Combine(AppContext.BaseDirectory, "peers", name);

    public static Child Symtensor(string[] arguments, params (string, string)[] environment) =>
        Child.Run("dotnet", [Path.Combine(AppContext.BaseDirectory, "symtensor.dll"), .. arguments], environment);

    public string? Option(string name) => options.GetValueOrDefault(name);

    public string Scratch(string name) => Path.Combine(_scratch.FullName, name);

    public Child Python(params string[] arguments) =>
        Child.Run(Option("--python") ?? "python3", ["-B", Script("peers.py"), .. arguments]);

    public FitRun Fit(string[] arguments, params (string, string)[] environment) => Analyse("fit", arguments, environment);

    public FitRun Analyse(string command, string[] arguments, params (string, string)[] environment) =>
        Summarise(all => Symtensor(all, environment), [command, .. arguments]);

    /// <summary>The same by the command of an earlier release, if one is given.</summary>
    public FitRun? Earlier(string command, string[] arguments) => ByProgram("--earlier", [command, .. arguments]);

    /// <summary>A fit by this release's installed command, which is compiled ahead of time, if that is given.</summary>
    public FitRun? Installed(string[] arguments) => ByProgram("--installed", ["fit", .. arguments]);

    public void Dispose() => _scratch.Delete(recursive: true);

    private FitRun? ByProgram(string option, string[] arguments) =>
        Option(option) is { } program ? Summarise(all => Child.Run(program, all), arguments) : null;

    private FitRun Summarise(Func<string[], Child> start, string[] arguments)
    {
        string folder = Scratch(Path.GetRandomFileName());
        Child run = start([.. arguments, "--out", folder]);
        return run.ExitCode == 0
            ? new FitRun(run, JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "summary.json"))))
            : throw new InvalidOperationException(run.Error);
    }

    private static string Duration(double seconds) => seconds switch
    {
        double.NaN => "",
        < 1e-4 => $"{seconds * 1e6:G3} µs",
        < 0.9995 => $"{seconds * 1e3:G3} ms",
        _ => $"{seconds:G3} s",
    };
}
