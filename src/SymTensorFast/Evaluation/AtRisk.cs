namespace SymTensorFast.Evaluation;

/// <summary>Sums over those who were still at risk at each subject's time, the subject included.</summary>
internal static class AtRisk
{
    /// <param name="times">Negated where censored.</param>
    /// <param name="values">One a subject.</param>
    public static double[] Sums(double[] times, double[] values)
    {
        double[] sums = new double[times.Length];
        double sum = 0;
        foreach (var tie in Enumerable.Range(0, times.Length).GroupBy(i => Math.Abs(times[i])).OrderByDescending(tie => tie.Key))
        {
            sum += tie.Sum(subject => values[subject]);
            foreach (int subject in tie)
            {
                sums[subject] = sum;
            }
        }

        return sums;
    }

    /// <summary>Relative hazards, scaled so that none overflows or is 0.</summary>
    public static double[] Hazards(double[] predictors)
    {
        double shift = predictors.Max();
        return Array.ConvertAll(predictors, eta => Math.Exp(Math.Max(eta - shift, -600)));
    }
}
