using SymTensorFast.Data;
using SymTensorFast.Evaluation;
using SymTensorFast.Families;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Display;

/// <summary>How well a saved model predicted the new subjects whose outcomes are known.</summary>
internal sealed class PredictionAccuracy(Predictions result, ResponseCoding response, Family family)
{
    public bool IsAnyKnown => !result.Observed.All(double.IsNaN);

    /// <summary>A sentence for each thing that can be scored.</summary>
    public IEnumerable<string> Lines() => family is Family.Cox or Family.Ordinal
        ? OrderLines()
        : Enumerable.Range(0, response.Outputs).SelectMany(OutputLines);

    private static double[] Take(IReadOnlyList<double> values, int[] places) => Array.ConvertAll(places, place => values[place]);

    private static string Sentence(int subjects, string name, string accuracy) =>
        $"On the {subjects} whose {name} is known: {accuracy}.";

    private int[] Known() =>
        [.. Enumerable.Range(0, result.Observed.Count).Where(place => !double.IsNaN(result.Observed[place]))];

    private IEnumerable<string> OrderLines()
    {
        int[] known = Known();
        double[] predicted = Take(result.Predicted, known);
        Concordance order = family == Family.Cox
            ? new Concordance([.. known.Select(i => EventTimes.Code(result.Observed[i], result.Events[i]))], predicted)
            : Concordance.OfLevels(Take(result.Observed, known), predicted, response.Outputs);
        (double concordant, double comparable) = order.Count();
        string accuracy = comparable > 0 ? $"concordance {concordant / comparable:0.000}" : "no pair has a known order to score";
        string events = family == Family.Cox ? $", from {Wording.Count(known.Count(i => result.Events[i]), "event")}" : "";
        return known is [] ? [] : [Sentence(known.Length / response.Outputs, response.Column, accuracy + events)];
    }

    private IEnumerable<string> OutputLines(int output)
    {
        int[] known = Array.FindAll(Known(), place => place % response.Outputs == output);
        double[] observed = Take(result.Observed, known);
        if (observed.Distinct().Count() < 2)
        {
            return [];
        }

        string name = response.IsMultinomial ? response.Column : response.Columns[output];
        return [Sentence(known.Length, name, Accuracy(output, observed, Take(result.Predicted, known)) + Coverage(known))];
    }

    private string Accuracy(int output, double[] observed, double[] predicted)
    {
        Family scoredAs = response.Levels is null ? Family.Gaussian : Family.Binomial;
        double[] metrics = new Scorecard(scoredAs, observed, predicted).Score();
        if (response.Levels is null)
        {
            return $"R² {metrics[(int)Metric.RSquared]:0.000}, mean squared error {metrics[(int)Metric.MeanSquaredError]:G4}";
        }

        string level = response.IsMultinomial ? $" for '{response.Levels[output]}'" : "";
        return $"AUC {metrics[(int)Metric.Auc]:0.000}{level}";
    }

    private string Coverage(int[] known)
    {
        bool IsCovered(int i) => result.Observed[i] >= result.Lower[i] && result.Observed[i] <= result.Upper[i];
        return result.Lower.Count == 0 ? "" : $"; {100.0 * known.Count(IsCovered) / known.Length:0}% lie in their interval";
    }
}
