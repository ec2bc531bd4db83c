using System.Collections.Immutable;

namespace SymTensorFast.Models;

/// <summary>The range of residuals that holds 90% of new subjects, with one limit of each kind for each output.</summary>
/// <remarks>
/// Residuals are on a scale where their spread does not depend on the mean, so that one pair of limits serves all subjects.
/// </remarks>
internal sealed record PredictionInterval(ImmutableArray<double> Lower, ImmutableArray<double> Upper)
{
    /// <summary>One new subject in so many falls below the interval, and one above.</summary>
    private const int Rarity = 20;

    /// <summary>Null unless the outcome is continuous, and there are subjects enough to place the limits.</summary>
    /// <param name="family">The distribution of the response.</param>
    /// <param name="data">The subjects. Each counts once, whatever its weight.</param>
    /// <param name="heldOut">Row-major: what the fold that held each subject out predicted for it.</param>
    public static PredictionInterval? From(Family family, Dataset data, double[] heldOut)
    {
        // A new residual is as likely to fall in any of the gaps that the known ones leave.
        int gapsOutside = (data.Subjects + 1) / Rarity;
        if (!Suits(family) || gapsOutside == 0)
        {
            return null;
        }

        List<double> lower = [];
        List<double> upper = [];
        foreach (int output in Enumerable.Range(0, data.ResponseCount))
        {
            IEnumerable<double> means = heldOut.Where((_, index) => index % data.ResponseCount == output);
            double[] residuals = [.. data.ResponseColumn(output).Zip(means, (y, mean) => Residual(family, y, mean)).Order()];
            lower.Add(residuals[gapsOutside - 1]);
            upper.Add(residuals[^gapsOutside]);
        }

        return lower.Concat(upper).All(double.IsFinite) ? new PredictionInterval([.. lower], [.. upper]) : null;
    }

    public static bool Suits(Family family) => family is Family.Gaussian or Family.Gamma or Family.InverseGaussian;

    public (double Lower, double Upper) Around(Family family, double mean, int output) =>
        (Response(family, Lower[output], mean), Response(family, Upper[output], mean));

    private static double Residual(Family family, double y, double mean) => family switch
    {
        Family.Gamma => Math.Log(y / mean),
        Family.InverseGaussian => Math.Log(y / mean) / Math.Sqrt(mean),
        _ => y - mean,
    };

    private static double Response(Family family, double residual, double mean) => family switch
    {
        Family.Gamma => mean * Math.Exp(residual),
        Family.InverseGaussian => mean * Math.Exp(residual * Math.Sqrt(mean)),
        _ => mean + residual,
    };
}
