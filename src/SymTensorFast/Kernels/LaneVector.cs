using System.Runtime.CompilerServices;

namespace SymTensorFast.Kernels;

/// <summary>A value for each lane in one vector of a panel's words: those of the upper halves, and those of the lower.</summary>
internal unsafe struct LaneVector<TSimd, TVector>
    where TSimd : struct, ISimd<TVector, float>
    where TVector : struct
{
    private TVector _upper;
    private TVector _lower;

    /// <summary>From the words of an entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneVector(float* words)
    {
        TVector pairs = TSimd.Load(words);
        _upper = TSimd.Upper(pairs);
        _lower = TSimd.Lower(pairs);
    }

    /// <summary>From a row of <see cref="Panel.Lanes"/> values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneVector<TSimd, TVector> Load(float* lanes) =>
        new() { _upper = TSimd.Load(lanes), _lower = TSimd.Load(lanes + Panel.Words) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(float* lanes)
    {
        TSimd.Store(_upper, lanes);
        TSimd.Store(_lower, lanes + Panel.Words);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(LaneVector<TSimd, TVector> entry, TVector scale)
    {
        _upper = TSimd.MultiplyAdd(entry._upper, scale, _upper);
        _lower = TSimd.MultiplyAdd(entry._lower, scale, _lower);
    }

    /// <summary>Adds these values, times a scale, to a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AddTo(float* lanes, float scale)
    {
        LaneVector<TSimd, TVector> sum = Load(lanes);
        sum.Add(this, TSimd.Broadcast(scale));
        sum.Store(lanes);
    }

    /// <summary>A sum, plus an entry times these values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly TVector Weigh(LaneVector<TSimd, TVector> entry, TVector sum) =>
        TSimd.MultiplyAdd(entry._lower, _lower, TSimd.MultiplyAdd(entry._upper, _upper, sum));
}
