using System.Buffers;

namespace SymTensorFast.IO;

/// <summary>Growth for arrays from the shared pool.</summary>
internal static class Pool
{
    /// <summary>Swaps the array for one of at least <paramref name="length"/>, keeping its first entries.</summary>
    public static void Grow<T>(ref T[] array, int keep, int length)
    {
        T[] larger = ArrayPool<T>.Shared.Rent(length);
        Array.Copy(array, larger, keep);
        ArrayPool<T>.Shared.Return(array);
        array = larger;
    }
}
