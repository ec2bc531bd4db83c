using MathNet.Numerics.Statistics;
using SymTensorFast.IO;

namespace SymTensorFast.Reporting;

/// <summary>What was found, in plain words, for the page and the terminal alike.</summary>
internal static class Prose
{
    public static string Signed(double value) => $"{(value > 0 ? "+" : "")}{value:G4}";

    public static string Interval(Estimate estimate) =>
        double.IsNaN(estimate.Value)
            ? "not defined"
            : $"{Short(estimate.Value)} ({Short(estimate.Lower)} to {Short(estimate.Upper)})";

    public static string Response(ResponseCoding response) => response.IsLogged ? $"log({response.Column})" : response.Column;

    public static string Settings(Findings found) =>
        $"rank {(found.Options.TuckerRanks is { } ranks ? string.Join(" x ", ranks) : found.Rank)}, "
        + $"penalty {found.Model.Penalty:G4}, shrinkage {found.Model.Shrinkage:G4}";

    /// <summary>A headline, then what supports and limits it.</summary>
    public static string[] Verdict(Findings found)
    {
        string response = Response(found.Response),
            baseline = found.Cohort.Dataset.CovariateCount > 0 ? "the covariates alone"
            : found.HasClasses ? "chance" : "its mean";
        string[] sentences = found switch
        {
            { Evaluation: { } evaluation } => [.. Evaluated(found, evaluation, response, baseline)],
            { IsEmpty: true } => [],
            { Selection: { } selection } => Selected(found, selection, response, baseline),
            _ => [$"A model of {response} was fitted at fixed settings.",
                "No subject was held out, so nothing here shows that it predicts."],
        };
        return found.IsEmpty
            ? [$"The model is empty: no connection was found that helps to predict {response}.", .. sentences.Skip(1)]
            : found.Model.Penalty == 0 && found.Options.AutoRank
                ? [.. sentences,
                    "No low rank predicted as well as full rank, so this is ridge regression, with no sparse sub-networks."]
            : sentences;
    }

    private static string Short(double value) => Math.Abs(value) is >= 1e-3 and < 10 or 0 ? $"{value:0.000}" : $"{value:G4}";

    private static string[] Selected(
        Findings found, CrossValidationResult<RegressionModel> selection, string response, string baseline)
    {
        double gain = selection.CovariatesOnlyError - selection.Error;
        bool isClear = gain > found.FoldErrors.StandardDeviation() / Math.Sqrt(found.Options.Folds);
        string change = gain > 0 ? $"{100 * gain / selection.CovariatesOnlyError:0.0}% lower" : "no lower";
        return
        [
            isClear ? $"The matrices predict {response} better than {baseline}."
                : $"The model predicts {response} no better than {baseline}.",
            $"The held-out {found.ErrorName} is {selection.Error:G4} against {selection.CovariatesOnlyError:G4}: {change}"
                + (gain > 0 && !isClear ? ", which is within its standard error." : "."),
            "That figure chose the settings, so it is a little optimistic. "
            + "The evaluate command gives one that is not, beside ridge.",
        ];
    }

    private static IEnumerable<string> Evaluated(Findings found, EvaluationResult result, string response, string baseline)
    {
        (Metric metric, string name, _) = found.Metrics[0];
        Estimate overBaseline = result.Model.Difference(Metric.Deviance, result.CovariatesOnly);
        Estimate overRidge = result.Model.Difference(Metric.Deviance, result.Ridge);

        // With fewer permutations than this, no p-value can reach 0.05.
        bool isDoubted = result is { PValue: > 0.05, PermutedGains.Count: >= 19 };
        yield return overBaseline.Upper < 0 && !isDoubted
            ? $"The matrices predict {response} better than {baseline}."
            : $"The model predicts {response} no better than {baseline}.";
        yield return $"On subjects that it had not seen, its {name} is {Interval(result.Model.Score(metric))}, "
            + $"against {Short(result.CovariatesOnly.Score(metric).Value)} without the matrices.";
        yield return $"Ridge regression on all edges has {Short(result.Ridge.Score(metric).Value)}: " + (
            overRidge.Upper < 0 ? "this model is better."
            : overRidge.Lower > 0 ? "this model is worse, and can only be easier to read."
            : "this model is no better, and not clearly worse.");
        if (result.PValue is { } p)
        {
            yield return $"With {Wording.Count(result.PermutedGains.Count, "permutation")}, p = {p:G3} for what the "
                + $"matrices add.";
        }
    }
}
