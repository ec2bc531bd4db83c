using SymTensorFast.Families;

namespace SymTensorFast.Evaluation;

/// <summary>A Cox model learns only from how a subject differs from those who were at risk with it.</summary>
internal static class RiskSetCentring
{
    /// <summary>For a subject with an event, its value less the risk-weighted mean of all at risk then; else 0.</summary>
    public static double[] AtEvents(Observations observed, ReadOnlySpan<double> predictors, double[] values)
    {
        double[] times = observed.Response;
        double[] etas = predictors.ToArray();
        double shift = etas.Max();
        double[] centred = new double[times.Length];
        double total = 0, sum = 0;
        foreach (var tie in Enumerable.Range(0, times.Length).GroupBy(i => Math.Abs(times[i])).OrderByDescending(tie => tie.Key))
        {
            foreach (int subject in tie)
            {
                double risk = observed.Weights[subject] * Math.Exp(etas[subject] - shift);
                total += risk;
                sum += risk * values[subject];
            }

            foreach (int subject in tie.Where(subject => EventTimes.IsEvent(times[subject])))
            {
                centred[subject] = values[subject] - (sum / total);
            }
        }

        return centred;
    }
}
