namespace SymTensorFast.Evaluation;

/// <summary>P-values from the gains of the data as they are and of their permutations.</summary>
internal static class PermutationTest
{
    /// <summary>Gains that differ by less are equal.</summary>
    private const double Tie = 1e-12;

    /// <summary>A tie counts against the model, and so does a permutation that could not be fitted.</summary>
    public static double? PValue(double gain, IReadOnlyList<double> permuted) =>
        permuted.Count == 0 ? null : (1.0 + permuted.Count(other => !(other < gain - Tie))) / (1 + permuted.Count);

    /// <summary>Compares each outcome's gain with the largest of any outcome in each permutation.</summary>
    public static double[] Familywise(IReadOnlyList<EvaluationResult> results)
    {
        return [.. results.Select(own => PValue(own.Gain, [.. own.PermutedGains.Select((_, k) => Largest(own, k))])!.Value)];

        // Chance gains shrink as one over the subjects, so an outcome that few have would otherwise drown the rest.
        double Largest(EvaluationResult own, int permutation) => double.IsNaN(own.PermutedGains[permutation])
            ? double.NaN
            : results.Select(other => other.PermutedGains[permutation] * other.Folds.Count / own.Folds.Count)
                .Where(gain => !double.IsNaN(gain))
                .Max();
    }
}
