using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Measures;

/// <summary>
/// A clean series without its missing regions, which would otherwise count in the target of a shrinkage.
/// Pooled, so dispose it exactly once.
/// </summary>
internal readonly ref struct PresentSeries
{
    private readonly AlignedScratch _values;
    private readonly ReadOnlySpan<bool> _missing;

    /// <param name="series">The series, which must outlive this one.</param>
    /// <param name="commonScale">Whether the regions keep their relative sizes, rather than each having its own scale.</param>
    public PresentSeries(in CleanSeries series, bool commonScale)
    {
        _missing = series.IsMissing;
        Regions = _missing.Count(false);
        _values = new AlignedScratch(series.TimePoints * Regions);
        Scale = double.MaxValue;
        for (int region = 0; region < series.Regions; region++)
        {
            if (!_missing[region])
            {
                Scale = Math.Min(Scale, series.Scales[region]);
            }
        }

        ReadOnlySpan<double> source = series.Values;
        Span<double> target = _values.Span;
        int column = 0;
        for (int region = 0; region < series.Regions; region++)
        {
            if (_missing[region])
            {
                continue;
            }

            double factor = commonScale ? Scale / series.Scales[region] : 1;
            for (int time = 0; time < series.TimePoints; time++)
            {
                target[(time * Regions) + column] = source[(time * series.Regions) + region] * factor;
            }

            column++;
        }
    }

    public int Regions { get; }

    /// <summary>Kept time by present region.</summary>
    public ReadOnlySpan<double> Values => _values.Span;

    /// <summary>What the values were multiplied by, if they have a common scale.</summary>
    public double Scale { get; }

    /// <summary>Spreads the present regions' triangle, at the start of <paramref name="packed"/>, over all regions.</summary>
    public void Expand(Span<double> packed, double missingDiagonal) => MissingRegions.Expand(packed, _missing, missingDiagonal);

    public void Dispose() => _values.Dispose();
}
