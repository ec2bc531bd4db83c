using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Losses;

namespace SymTensorFast.Benchmarks;

/// <summary>Random matrices, and the least squares pass over them on one thread.</summary>
internal sealed unsafe class PassFixture : IScorer, IDisposable
{
    private readonly Worker _worker = new();
    private readonly Pass _pass;
    private readonly double[] _predictors;

    public PassFixture(int subjects, int regions, Precision precision)
    {
        Stack = new SymmetricStack(subjects, regions, precision);
        var random = new SeededRandom(1);
        double[] packed = new double[Triangle.Length(regions)];
        for (int subject = 0; subject < subjects; subject++)
        {
            Fill(packed, ref random);
            Stack.SetPacked(subject, packed, allowMissing: false);
        }

        (Coefficients, Gradient) = (new double[Triangle.PaddedLength(regions)], new double[Triangle.PaddedLength(regions)]);
        (Response, _predictors) = (new double[subjects], new double[subjects]);
        Fill(Coefficients.AsSpan(0, packed.Length), ref random);
        Fill(Response, ref random);
        _pass = StackPass.Create(Stack, Gradient, _worker);
    }

    public SymmetricStack Stack { get; }

    public double[] Coefficients { get; }

    public double[] Response { get; }

    public double[] Gradient { get; }

    public long Bytes => Stack.Subjects * Stack.Storage.RowBytes;

    public double Score(int subject, double predictor) => predictor - Response[subject];

    public void Pass() => _pass.Run(Coefficients, this, _predictors, Gradient);

    /// <summary>Only reads the bytes, as four streams, which is faster than one.</summary>
    public float Read() => Simd.IsWide ? Read<WideSimd<float>, Vector512<float>>() : Read<PortableSimd<float>, Vector<float>>();

    public void Dispose()
    {
        _worker.Dispose();
        Stack.Dispose();
    }

    private static void Fill(Span<double> values, ref SeededRandom random)
    {
        foreach (ref double value in values)
        {
            value = random.NextDouble() - 0.5;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Read<TSimd, TVector>()
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        nint quarter = (nint)(Stack.Subjects / 4 * Stack.Storage.RowBytes / sizeof(float));
        TVector first = default, second = default, third = default, fourth = default;
        for (float* next = (float*)Stack.Storage.Row(0), end = next + quarter; next < end; next += TSimd.Width)
        {
            first = TSimd.Add(first, TSimd.Load(next));
            second = TSimd.Add(second, TSimd.Load(next + quarter));
            third = TSimd.Add(third, TSimd.Load(next + (2 * quarter)));
            fourth = TSimd.Add(fourth, TSimd.Load(next + (3 * quarter)));
        }

        return TSimd.Sum(TSimd.Add(TSimd.Add(first, second), TSimd.Add(third, fourth)));
    }
}
