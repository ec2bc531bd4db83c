namespace SymTensorFast.IO;

/// <summary>What is wanted from a file.</summary>
/// <param name="IsSeries">Time series, or else matrices.</param>
/// <param name="Variable">The user's choice, if any.</param>
/// <param name="Triangle">The user's word on rows of triangle entries, if any.</param>
/// <param name="Regions">How many regions there are, if a list tells.</param>
/// <param name="AnyShape">Whether a subject's array need not be symmetric.</param>
internal sealed record ArrayRequest(bool IsSeries, string? Variable, TriangleOrder? Triangle, int? Regions, bool AnyShape)
{
    /// <summary>Whether the file is one of a folder's, and so holds one subject.</summary>
    public bool IsOneSubject { get; init; }

    public RegionList? RegionList { get; private init; }

    public SeriesLayout? Layout { get; private init; }

    public int Threads { get; private init; } = 1;

    /// <summary>The nodes of the folder, should its files be edge lists.</summary>
    public NodeSurvey? Survey { get; init; }

    public static ArrayRequest Of(bool isSeries, ReadOptions options, RegionList? regions) =>
        new(isSeries, options.Variable, options.Triangle, regions?.Count, options.AnyShape)
        {
            RegionList = regions,
            Layout = options.Layout,
            Threads = options.Threads,
        };
}

/// <summary>The subjects that one file's arrays stand for.</summary>
internal sealed record ArrayStack(int Count, Func<int, Grid> Read)
{
    public string[]? Ids { get; init; }

    /// <summary>What was assumed in reading the arrays so.</summary>
    public string? Warning { get; init; }

    public static ArrayStack Of(NumericArray subject) => new(1, _ => Grid.Of(subject));
}
