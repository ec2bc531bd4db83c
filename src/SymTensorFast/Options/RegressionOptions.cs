namespace SymTensorFast;

/// <summary>The settings that every kind of fit shares.</summary>
public abstract record RegressionOptions
{
    private protected RegressionOptions()
    {
    }

    /// <summary>The distribution of the response. The default is Gaussian.</summary>
    public Family Family { get; init; }

    /// <summary>The most components (sub-networks) that the model may have. The default is 3.</summary>
    public int Rank { get; init; } = 3;

    /// <summary>
    /// The form of the coefficients. Only <see cref="TensorRegression"/> fits another than the default, the symmetric one.
    /// </summary>
    public Method Method { get; init; }

    /// <summary>For Tucker regression, one rank an axis, in place of <see cref="Rank"/> for all of them.</summary>
    public IReadOnlyList<int>? TuckerRanks { get; init; }

    /// <summary>Whether to refit the factors' non-zero entries without the L1 penalty, in the folds too.</summary>
    public bool Relax { get; init; }

    /// <summary>How the penalty grows with a loading. The default is the L1 penalty.</summary>
    public PenaltyShape PenaltyShape { get; init; }

    /// <summary>What each matrix goes through first. The model keeps it, and takes matrices as given to predict from.</summary>
    public Transform Transform { get; init; }

    /// <summary>Where the solver begins. The default is <see cref="Start.Spectral"/>.</summary>
    public Start Start { get; init; }

    /// <summary>Decides any folds, and a random start. The default is 1.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The algorithm. The default is <see cref="Solver.Auto"/>.</summary>
    public Solver Solver { get; init; }

    /// <summary>
    /// The stationarity at which a fit stops: the largest violation of the optimality conditions, as a share of the
    /// penalty. The default is 0.01.
    /// </summary>
    public double Tolerance { get; init; } = 0.01;

    /// <summary>The most iterations of one run of the solver. The default is 10,000.</summary>
    public int MaxIterations { get; init; } = 10_000;

    /// <summary>
    /// Whether the matrices are covariances, as from <see cref="Measure.Tangent"/>, to be fitted in the tangent space at their
    /// geometric mean. Each training fold learns its own mean; the model keeps its own, and takes covariances to predict from.
    /// </summary>
    public bool Tangent { get; init; }

    /// <summary>The most threads that work at once; 0, the default, is one a core. It never changes a result.</summary>
    public int MaxThreads { get; init; }

    internal Shortcuts Shortcuts { get; init; } = Shortcuts.All;

    /// <summary>The memory that copies of the matrices may take.</summary>
    internal long SpareBytes { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4;

    /// <summary>The rank of a fit that does not choose one.</summary>
    internal int FixedRank => TuckerRanks is [_, ..] ? TuckerRanks.Max() : Rank;

    /// <summary>The same settings for one fit.</summary>
    internal FitOptions ForOneFit(int rank, double penalty, double shrinkage) => new()
    {
        Family = Family,
        Rank = rank,
        Penalty = penalty,
        Shrinkage = shrinkage,
        Method = Method,
        TuckerRanks = TuckerRanks,
        Relax = Relax,
        PenaltyShape = PenaltyShape,
        Transform = Transform,
        Start = Start,
        Seed = Seed,
        Solver = Solver,
        Tolerance = Tolerance,
        MaxIterations = MaxIterations,
        Tangent = Tangent,
        MaxThreads = MaxThreads,
        Shortcuts = Shortcuts,
        SpareBytes = SpareBytes,
    };
}

/// <summary>The settings of one fit at a fixed penalty.</summary>
public sealed record FitOptions : RegressionOptions
{
    /// <summary>The weight of the L1 penalty on the factors; 0 or more.</summary>
    public required double Penalty { get; init; }

    /// <summary>The ridge penalty on the coefficient matrix, relative to the spread of the data. The default is 0.</summary>
    public double Shrinkage { get; init; }

    /// <summary>The most regions in a component. The default is no limit.</summary>
    public int? Size { get; init; }

    /// <summary>In place of <see cref="Size"/>, the most regions that the components have, added up.</summary>
    public int? TotalSize { get; init; }

    /// <summary>
    /// An earlier model of the same regions to start from, in place of <see cref="RegressionOptions.Start"/>. After a few
    /// subjects are added, that is much faster. Never score the result on subjects that the earlier model saw.
    /// </summary>
    public SymmetricModel? StartFrom { get; init; }

    /// <summary>Gets a rising estimate of the share of the work that is done, on the calling thread, and 1 at the end.</summary>
    public IProgress<double>? Progress { get; init; }
}

/// <summary>The settings of fits along falling penalties.</summary>
public sealed record PathOptions : RegressionOptions
{
    /// <summary>
    /// The penalties, in any order. The default is 15, from the largest that finds anything down to a hundredth of it.
    /// </summary>
    public IReadOnlyList<double>? Penalties { get; init; }

    /// <inheritdoc cref="FitOptions.Shrinkage"/>
    public double Shrinkage { get; init; }
}
