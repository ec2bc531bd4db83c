namespace SymTensorFast.Measures;

/// <summary>Fisher's z of a packed matrix of correlations.</summary>
internal static class FisherTransform
{
    /// <summary>A correlation that was computed in single precision may pass 1 by this much.</summary>
    private const double Rounding = 1e-6;

    /// <summary>Keeps the z of two identical regions finite, at about 8.4.</summary>
    private const double LargestCorrelation = 1 - 1e-7;

    private const string Remedy = "These are not correlations: perhaps they are transformed already. Leave out --fisher-z.";

    /// <summary>Replaces each edge with its atanh, and the diagonal with 0. NaN edges stay NaN.</summary>
    /// <exception cref="InputException">An edge is outside [-1, 1].</exception>
    public static void Apply(Span<double> packed, int regions)
    {
        int entry = 0;
        for (int row = 0; row < regions; row++)
        {
            for (int column = 0; column < row; column++)
            {
                if (Math.Abs(packed[entry]) > 1 + Rounding)
                {
                    throw new InputException(
                        InputProblem.InvalidOption,
                        $"Entry ({row}, {column}), counting from 0, is {packed[entry]}, outside [-1, 1]. {Remedy}");
                }

                packed[entry] = Math.Atanh(Math.Clamp(packed[entry], -LargestCorrelation, LargestCorrelation));
                entry++;
            }

            packed[entry++] = 0;
        }
    }
}
