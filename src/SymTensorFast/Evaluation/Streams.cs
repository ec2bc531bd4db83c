using SymTensorFast.Data;

namespace SymTensorFast.Evaluation;

/// <summary>
/// Keeps the random numbers of each purpose apart from the others', and from the folds', which use the low streams.
/// </summary>
internal static class Streams
{
    public enum Purpose
    {
        Bootstrap = 1,
        Permutation,
        Subsample,
        Confirmation = 8,
    }

    public static SeededRandom Of(long seed, Purpose purpose, int index) => new(seed, ((long)purpose << 40) + index);
}
