using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Sampling;

/// <summary>
/// Draws correlation matrices whose entries move together as real ones do. Each region's signal mixes a mode that the whole
/// brain shares, the mode of its own network, a little of the others, and noise. Threads may share a sampler.
/// </summary>
internal sealed class ConnectomeSampler
{
    private const int Networks = 17;
    private const int Modes = 1 + Networks;
    private const int TimePoints = 120;

    private const double GlobalLoading = 0.75;
    private const double NetworkLoading = 0.7;
    private const double SpreadBetweenRegions = 0.18;
    private const double SpreadBetweenSubjects = 0.16;
    private const double SpreadOfLogAmplitude = 0.3;
    private const double NoiseAmplitude = 0.6;

    private readonly int _regions;

    /// <summary>Modes x regions: what all subjects have in common.</summary>
    private readonly double[] _loadings;

    public ConnectomeSampler(int regions, ref SeededRandom random)
    {
        _regions = regions;
        _loadings = new double[Modes * regions];
        NormalSampler.Fill(ref random, _loadings);
        TensorPrimitives.Multiply(_loadings, SpreadBetweenRegions, _loadings);
        for (int region = 0; region < regions; region++)
        {
            int network = 1 + (region * Networks / regions);
            _loadings[region] += GlobalLoading;
            _loadings[(network * regions) + region] += NetworkLoading;
        }
    }

    /// <summary>Writes one subject's matrix, in the layout of <see cref="Triangle"/>.</summary>
    public void Draw(ref SeededRandom random, Span<double> packed)
    {
        using var loadings = new AlignedScratch(_loadings.Length);
        using var modes = new AlignedScratch(TimePoints * Modes);
        using var series = new AlignedScratch(TimePoints * _regions);
        using var products = new AlignedScratch(_regions * _regions);
        DrawLoadings(ref random, loadings.Span);
        NormalSampler.Fill(ref random, modes.Span);

        // The project's own product, so that the data do not depend on the linear algebra library.
        TiledProduct.Multiply(
            modes.Span, transposeLeft: false, loadings.Span, transposeRight: false,
            TimePoints, _regions, Modes, series.Span);
        AddNoise(ref random, series.Span);
        Centre(series.Span);
        TiledProduct.LowerGram(series.Span, TimePoints, _regions, products.Span);
        Normalise(products.Span, packed);
    }

    /// <summary>
    /// Each value is the sum of four uniform ones, cut from one draw. That is several times as fast as a normal value, and a
    /// correlation over all the time points cannot tell them apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddNoise(ref SeededRandom random, Span<double> series)
    {
        const int Mean = 2 * ushort.MaxValue;
        double scale = NoiseAmplitude * Math.Sqrt(3) / ushort.MaxValue;
        foreach (ref double value in series)
        {
            ulong bits = random.NextBits();
            int sum = (ushort)bits + (ushort)(bits >> 16) + (ushort)(bits >> 32) + (ushort)(bits >> 48);
            value += scale * (sum - Mean);
        }
    }

    private void DrawLoadings(ref SeededRandom random, Span<double> loadings)
    {
        NormalSampler.Fill(ref random, loadings);
        TensorPrimitives.Multiply(loadings, SpreadBetweenSubjects, loadings);
        TensorPrimitives.Add(loadings, _loadings, loadings);
        for (int mode = 0; mode < Modes; mode++)
        {
            Span<double> row = loadings.Slice(mode * _regions, _regions);
            double amplitude = Math.Exp(SpreadOfLogAmplitude * random.NextNormal());
            TensorPrimitives.Multiply(row, amplitude, row);
        }
    }

    private void Centre(Span<double> series)
    {
        using var means = new AlignedScratch(_regions);
        means.Span.Clear();
        for (int start = 0; start < series.Length; start += _regions)
        {
            TensorPrimitives.Add(means.Span, series.Slice(start, _regions), means.Span);
        }

        TensorPrimitives.Divide(means.Span, TimePoints, means.Span);
        for (int start = 0; start < series.Length; start += _regions)
        {
            Span<double> row = series.Slice(start, _regions);
            TensorPrimitives.Subtract(row, means.Span, row);
        }
    }

    private void Normalise(ReadOnlySpan<double> products, Span<double> packed)
    {
        using var scales = new AlignedScratch(_regions);
        for (int region = 0; region < _regions; region++)
        {
            scales.Span[region] = 1 / Math.Sqrt(products[(region * _regions) + region]);
            Span<double> row = packed.Slice(Triangle.Length(region), region + 1);
            TensorPrimitives.Multiply(products.Slice(region * _regions, region), scales.Span[..region], row);
            row[region] = 0;
            TensorPrimitives.Multiply(row, scales.Span[region], row);
            row[region] = 1;
        }
    }
}
