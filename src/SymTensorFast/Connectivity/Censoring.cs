namespace SymTensorFast.Measures;

/// <summary>Decides which time points of a series with non-finite values can be used.</summary>
internal static class Censoring
{
    /// <summary>Lists the rows with a value in every region that varies, and returns how many there are.</summary>
    /// <exception cref="InputException">A value is infinite, or too few rows are left.</exception>
    public static int KeepComplete(ReadOnlySpan<double> series, int regions, in RegionRanges ranges, Span<int> times)
    {
        int length = series.Length / regions;
        int kept = 0;
        int blank = 0;
        for (int time = 0; time < length; time++)
        {
            ReadOnlySpan<double> row = series.Slice(time * regions, regions);
            bool complete = true;
            bool anyValue = false;
            for (int region = 0; region < regions; region++)
            {
                if (double.IsInfinity(row[region]))
                {
                    const string Remedy = "Replace it with a finite value, or with NaN to censor the time point.";
                    throw new InputException(
                        InputProblem.NonFinite,
                        $"The time series has {row[region]} at time point {time} of region {region}, counting from 0. {Remedy}");
                }

                anyValue |= !double.IsNaN(row[region]);
                complete &= !double.IsNaN(row[region]) || !ranges.Varies(region);
            }

            if (!anyValue)
            {
                blank++;
            }
            else if (complete)
            {
                times[kept++] = time;
            }
        }

        // A series with no value at all is not short: all its regions are missing.
        if (kept < CleanSeries.MinTimePoints && blank < length)
        {
            (int worst, int gaps) = RegionWithMostGaps(series, regions, ranges);
            const string Choice = "make it NaN throughout to mark it missing, or leave the subject out.";
            FormattableString remedy = gaps > blank
                ? $"Region {worst} (counting from 0) is NaN at {gaps} of them: {Choice}"
                : (FormattableString)$"Leave the subject out.";
            throw new InputException(
                InputProblem.InsufficientData,
                $"Only {kept} of the {length} time points are free of NaN, and {CleanSeries.MinTimePoints} are needed. {remedy}");
        }

        return kept;
    }

    private static (int Region, int Gaps) RegionWithMostGaps(ReadOnlySpan<double> series, int regions, in RegionRanges ranges)
    {
        (int Region, int Gaps) worst = default;
        for (int region = 0; region < regions; region++)
        {
            int gaps = 0;
            for (int entry = region; entry < series.Length; entry += regions)
            {
                gaps += double.IsNaN(series[entry]) ? 1 : 0;
            }

            if (gaps > worst.Gaps && ranges.Varies(region))
            {
                worst = (region, gaps);
            }
        }

        return worst;
    }
}
