using SymTensorFast.Data;

namespace SymTensorFast.Evaluation;

/// <summary>
/// Flips the signs of residuals at random. Unlike a shuffle it leaves each subject the size of its own, so the noise may
/// grow with a covariate. Families and a person's scans flip as wholes; within a site, subjects flip about its mean.
/// </summary>
internal sealed class SignFlips(ExchangePools pools)
{
    /// <summary>The logarithm of the number of different draws.</summary>
    public double LogArrangements => pools.Pools.Sum(pool => pool.Length) * Math.Log(2);

    public void Apply(double[] residuals, SeededRandom random)
    {
        double[] before = [.. residuals];
        double[] centres = new double[residuals.Length];
        pools.LargeGroups.ForEach(group => pools.WriteMeans(before, group, centres));
        foreach (int[] unit in pools.Pools.SelectMany(pool => pool))
        {
            int sign = (2 * random.Next(2)) - 1;
            foreach (int place in unit.SelectMany(subject => Enumerable.Range(subject * pools.Width, pools.Width)))
            {
                residuals[place] = sign * (before[place] - centres[place]);
            }
        }

        // A site keeps its mean exactly, as it does in a shuffle.
        double[] drifts = new double[residuals.Length];
        pools.LargeGroups.ForEach(group => pools.WriteMeans(residuals, group, drifts));
        for (int place = 0; place < residuals.Length; place++)
        {
            residuals[place] += centres[place] - drifts[place];
        }
    }
}
