using System.CommandLine;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Options;

/// <summary>Where the subjects' files are, and how they become matrices.</summary>
internal sealed class SourceOptions
{
    private readonly Option<string?> _matrices =
        Define.Text("--matrices", "PATH", "Connectivity matrices: a stack in one file, a folder, a quoted glob or a store.");

    private readonly Option<string?> _series = Define.Text("--timeseries", "PATH", "The same for region time series.");
    private readonly Option<Measure?> _measure = Define.Choice<Measure>("--measure", "M", "Correlation by default.");

    private readonly Option<double?> _repetitionTime =
        Define.Number("--tr", "SECONDS", "The repetition time, which coherence and mutual information need.");

    private readonly Option<double[]?> _band = Define.Numbers("--band", "LOW,HIGH", "Their band in hertz; 0.01,0.1 by default.");
    private readonly Option<bool> _fisherZ = Define.Flag("--fisher-z", "Take Fisher's z of each edge.");
    private readonly Option<string?> _regions = Define.Text("--regions", "FILE", "Region names, with coordinates or without.");

    private readonly Option<string?> _variable = Define.Text(
        "--variable", "NAME", "What to read, where a file holds several: a name, a pattern with *, or a part as in fc[:,:,:,0].");

    private readonly Option<SeriesLayout?> _layout =
        Define.Choice<SeriesLayout>("--layout", "L", "How time series lie, where the files leave it open.");

    private readonly Option<TriangleOrder?> _triangle =
        Define.Choice<TriangleOrder>("--triangle", "T", "Which entries a subject's row lists, row by row.");

    private readonly Option<bool> _symmetrize = Define.Flag("--symmetrize", "Average the triangles of asymmetric matrices.");

    public Option[] All =>
        [_matrices, _series, _measure, _repetitionTime, _band, _fisherZ, _regions, _variable, _layout, _triangle, _symmetrize];

    /// <summary>Only commands that keep the matrices accept it.</summary>
    public Option<Precision?> Precision { get; } =
        Define.Choice<Precision>("--precision", "P", "How matrices are stored; double by default, and a store's own.");

    /// <summary>For commands that write matrices. A fit has an option of its own.</summary>
    public Option<Transform?> Transform { get; } =
        Define.Choice<Transform>("--transform", "T", "Of each matrix; only fit and evaluate take auto.");

    public string?[] Paths(Invocation run) => [run.Get(_matrices), run.Get(_series), run.Get(_regions)];

    public bool IsSeries(Invocation run) => (run.Has(_matrices), run.Has(_series)) switch
    {
        (true, true) => throw Refuse.Option("Both --matrices and --timeseries were given. Give one of them."),
        (false, false) => throw Refuse.Option("The subjects' files are needed. Give --matrices PATH or --timeseries PATH."),
        (_, bool series) => series,
    };

    /// <summary>The settings that were typed, over <paramref name="defaults"/>.</summary>
    public ConnectivityOptions ReadConnectivity(Invocation run, ConnectivityOptions defaults)
    {
        double[] band = run.Get(_band) ?? [defaults.LowFrequency, defaults.HighFrequency];
        return new ConnectivityOptions
        {
            Measure = run.Get(_measure) ?? defaults.Measure,
            RepetitionTime = run.Get(_repetitionTime) ?? defaults.RepetitionTime,
            LowFrequency = band[0],
            HighFrequency = band is [_, double high] ? high : throw Refuse.Option("--band takes two numbers, as in 0.01,0.1."),
            FisherZ = run.Get(_fisherZ) || defaults.FisherZ,
        };
    }

    public MatrixSource Open(
        Invocation run, ConnectivityOptions? defaults = null, bool anyShape = false, Transform transform = default)
    {
        var options = new ReadOptions
        {
            Connectivity = ReadConnectivity(run, defaults ?? new()),
            Transform = run.Get(Transform) ?? transform,
            Variable = run.Get(_variable),
            Layout = run.Get(_layout),
            Triangle = run.Get(_triangle),
            RegionFile = run.Get(_regions),
            Symmetrize = run.Get(_symmetrize),
            AnyShape = anyShape,
            Precision = run.Get(Precision),
            MaxThreads = run.Threads,
            Rank = run.Mpi is { Size: > 1 } mpi ? mpi.Rank : null,
        };
        if (run.Has(_band) && !options.Connectivity.IsSpectral)
        {
            run.Terminal.Warn(["--band filters nothing: only coherence and mutual information use it."]);
        }

        return IsSeries(run)
            ? MatrixSource.OpenTimeSeries(run.Get(_series)!, options)
            : MatrixSource.OpenMatrices(run.Get(_matrices)!, options);
    }
}
