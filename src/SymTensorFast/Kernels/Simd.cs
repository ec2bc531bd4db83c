using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace SymTensorFast.Kernels;

/// <summary>The vector operations of the kernels, so that each loop is written once for every width and precision.</summary>
internal unsafe interface ISimd<TVector, T>
    where TVector : struct
    where T : unmanaged
{
    static abstract int Width { get; }

    static abstract TVector Load(T* source);

    static abstract void Store(TVector value, T* destination);

    static abstract TVector Broadcast(T value);

    /// <summary>left × right + addend, fused where the processor can.</summary>
    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);

    static abstract TVector Add(TVector left, TVector right);

    static abstract T Sum(TVector value);

    /// <summary>The sums of four vectors of floats. Each has the same bits in any of the four places.</summary>
    static abstract Vector128<float> Sums(TVector first, TVector second, TVector third, TVector fourth);

    /// <summary>The bfloat16 value in the upper half of each 32 bits.</summary>
    static abstract TVector Upper(TVector pairs);

    /// <summary>The one in the lower half.</summary>
    static abstract TVector Lower(TVector pairs);
}

/// <summary>Which vectors the kernels use on this machine.</summary>
internal static class Simd
{
    /// <summary><see cref="Vector{T}"/> stays at 256 bits on AVX-512, so the wider type is chosen by hand.</summary>
    public static bool IsWide => Vector512.IsHardwareAccelerated;

    /// <summary>The vector width; 0 without vector instructions.</summary>
    public static int Bits => IsWide ? 512 : Vector.IsHardwareAccelerated ? Vector<byte>.Count * 8 : 0;

    /// <summary>Asks for a cache line early, where the processor can. Any address is safe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }

    /// <summary>destination = scales × values, where the scales repeat. Both lengths are multiples of 16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Widen(ReadOnlySpan<float> values, ReadOnlySpan<double> scales, Span<double> destination)
    {
        ReadOnlySpan<Vector<float>> narrow = MemoryMarshal.Cast<float, Vector<float>>(values);
        ReadOnlySpan<Vector<double>> factors = MemoryMarshal.Cast<double, Vector<double>>(scales);
        Span<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(destination);
        for (int i = 0, factor = 0; i < narrow.Length; i++, factor = factor + 2 < factors.Length ? factor + 2 : 0)
        {
            wide[2 * i] = Vector.WidenLower(narrow[i]) * factors[factor];
            wide[(2 * i) + 1] = Vector.WidenUpper(narrow[i]) * factors[factor + 1];
        }
    }

    public static string Description =>
        Bits == 0 ? "none (scalar code)"
            : $"{Bits}-bit" + (Fma.IsSupported || AdvSimd.IsSupported ? ", with FMA" : ", without FMA");
}

internal readonly unsafe struct PortableSimd<T> : ISimd<Vector<T>, T>
    where T : unmanaged
{
    public static int Width => Vector<T>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Load(T* source) => Vector.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<T> value, T* destination) => value.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Broadcast(T value) => Vector.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> MultiplyAdd(Vector<T> left, Vector<T> right, Vector<T> addend) => typeof(T) == typeof(float)
        ? Vector.MultiplyAddEstimate(left.As<T, float>(), right.As<T, float>(), addend.As<T, float>()).As<float, T>()
        : Vector.MultiplyAddEstimate(left.As<T, double>(), right.As<T, double>(), addend.As<T, double>()).As<double, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Add(Vector<T> left, Vector<T> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Sum(Vector<T> value) => Vector.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Sums(Vector<T> first, Vector<T> second, Vector<T> third, Vector<T> fourth) =>
        Vector128.Create(
            Vector.Sum(first.As<T, float>()), Vector.Sum(second.As<T, float>()),
            Vector.Sum(third.As<T, float>()), Vector.Sum(fourth.As<T, float>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Upper(Vector<T> pairs) => (pairs.As<T, uint>() & Vector.Create(0xFFFF0000)).As<uint, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Lower(Vector<T> pairs) => (pairs.As<T, uint>() << 16).As<uint, T>();
}

internal readonly unsafe struct WideSimd<T> : ISimd<Vector512<T>, T>
    where T : unmanaged
{
    public static int Width => Vector512<T>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> Load(T* source) => Vector512.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector512<T> value, T* destination) => value.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> Broadcast(T value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> MultiplyAdd(Vector512<T> left, Vector512<T> right, Vector512<T> addend) =>
        typeof(T) == typeof(float)
        ? Vector512.MultiplyAddEstimate(left.AsSingle(), right.AsSingle(), addend.AsSingle()).As<float, T>()
        : Vector512.MultiplyAddEstimate(left.AsDouble(), right.AsDouble(), addend.AsDouble()).As<double, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> Add(Vector512<T> left, Vector512<T> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Sum(Vector512<T> value) => Vector512.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Sums(Vector512<T> first, Vector512<T> second, Vector512<T> third, Vector512<T> fourth)
    {
        // Each step interleaves two vectors as it halves them, so all four share the later steps.
        Vector512<float> a = first.AsSingle(), b = second.AsSingle(), c = third.AsSingle(), d = fourth.AsSingle();
        Vector512<float> left = Avx512F.UnpackLow(a, b) + Avx512F.UnpackHigh(a, b);
        Vector512<float> right = Avx512F.UnpackLow(c, d) + Avx512F.UnpackHigh(c, d);
        Vector512<float> all = Avx512F.Shuffle(left, right, 0x44) + Avx512F.Shuffle(left, right, 0xEE);
        Vector256<float> half = all.GetLower() + all.GetUpper();
        return half.GetLower() + half.GetUpper();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> Upper(Vector512<T> pairs) => (pairs.AsUInt32() & Vector512.Create(0xFFFF0000)).As<uint, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> Lower(Vector512<T> pairs) => (pairs.AsUInt32() << 16).As<uint, T>();
}
