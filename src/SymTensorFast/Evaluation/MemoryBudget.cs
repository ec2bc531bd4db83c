namespace SymTensorFast.Evaluation;

/// <summary>
/// How many fits may run side by side. Large ones gain nothing from it, since each can use every thread itself.
/// </summary>
internal static class MemoryBudget
{
    /// <summary>A fit may hold a working copy of its subjects, so the copies are kept to a quarter of the memory.</summary>
    public static int FitsAtOnce(Dataset data) => (int)Math.Clamp(
        GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 / (data.Subjects * data.Matrices.Storage.RowBytes), 1, int.MaxValue);
}
