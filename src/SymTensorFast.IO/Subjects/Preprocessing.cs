namespace SymTensorFast.IO;

/// <summary>What was done to the files on their way to matrices, and so must be done to new subjects' files too.</summary>
/// <param name="FromTimeSeries">Whether the matrices were computed here.</param>
/// <param name="Connectivity">The measure, and whether Fisher's z was taken.</param>
/// <param name="Symmetrize">Whether asymmetric matrices were averaged.</param>
/// <param name="Layout">How the time series lay, which decides for a new one that is square.</param>
internal sealed record Preprocessing(bool FromTimeSeries, ConnectivityOptions Connectivity, bool Symmetrize, SeriesLayout? Layout)
{
    public static Preprocessing None => new(false, new ConnectivityOptions(), false, null);

    /// <summary>
    /// Whether all training subjects had the same diagonal. It then says nothing about a subject, so a new subject gets
    /// that diagonal too: otherwise a 0 in place of a 1 would shift every prediction.
    /// </summary>
    public bool ConstantDiagonal { get; init; }
}
