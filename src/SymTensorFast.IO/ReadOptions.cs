namespace SymTensorFast.IO;

/// <summary>Which way a time series lies in its file.</summary>
public enum SeriesLayout
{
    /// <summary>One row a time point.</summary>
    TimeByRegion,

    /// <summary>One row a region.</summary>
    RegionByTime,
}

/// <summary>Which entries of its matrix a subject's row holds. Each triangle is listed row by row.</summary>
public enum TriangleOrder
{
    /// <summary>(1,2), (1,3), (1,4) ...: NumPy's triu_indices, squareform, and MATLAB's or R's lower triangle.</summary>
    Upper,

    /// <summary>(2,1), (3,1), (3,2) ...: NumPy's tril_indices, and MATLAB's or R's upper triangle.</summary>
    Lower,

    /// <summary>(1,1), (1,2), (1,3) ...</summary>
    UpperWithDiagonal,

    /// <summary>(1,1), (2,1), (2,2) ...</summary>
    LowerWithDiagonal,
}

/// <summary>How a <see cref="MatrixSource"/> reads its files. Most settle only what the files leave open.</summary>
public sealed record ReadOptions
{
    /// <summary>The measure for time series. Of its settings, only Fisher's z applies to matrices.</summary>
    public ConnectivityOptions Connectivity { get; init; } = new();

    /// <summary>What each matrix goes through as it is read. A store remembers it; a saved model applies its own.</summary>
    public Transform Transform { get; init; }

    /// <summary>The variable to read from a file with several. With * in it, each match is one subject.</summary>
    public string? Variable { get; init; }

    /// <summary>Which way time series lie.</summary>
    public SeriesLayout? Layout { get; init; }

    /// <summary>Which entries a row holds, where each subject is one row.</summary>
    public TriangleOrder? Triangle { get; init; }

    /// <summary>The path of a list of region names, with coordinates or without.</summary>
    public string? RegionFile { get; init; }

    /// <summary>Whether to average the two triangles of a matrix that is truly asymmetric, instead of refusing it.</summary>
    public bool Symmetrize { get; init; }

    /// <summary>
    /// Whether arrays that are not symmetric are read as they are, for CP and Tucker regression, instead of refused.
    /// </summary>
    public bool AnyShape { get; init; }

    /// <summary>How the result is stored. The default is double, and for a store its own precision.</summary>
    public Precision? Precision { get; init; }

    /// <summary>The most threads that read at once; 0, the default, is one a core. It never changes a result.</summary>
    public int MaxThreads { get; init; }

    /// <summary>
    /// This process's rank, if it is one of several. Each keeps little of a store in memory, and only the first warns.
    /// </summary>
    internal int? Rank { get; init; }

    internal int Threads => Math.Min(MaxThreads > 0 ? MaxThreads : int.MaxValue, Environment.ProcessorCount);
}
