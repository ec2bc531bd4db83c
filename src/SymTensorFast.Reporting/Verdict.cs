using MathNet.Numerics.Statistics;
using SymTensorFast.IO;

namespace SymTensorFast.Reporting;

/// <summary>How far the sub-networks can be believed.</summary>
internal enum Belief
{
    /// <summary>No halves were compared.</summary>
    Unmeasured,
    Recurring,

    /// <summary>Other regions would do as well.</summary>
    Replaceable,
    NothingFound,
}

/// <summary>What was found, in plain words, for the page and the terminal alike.</summary>
internal sealed class Verdict
{
    /// <summary>From this kappa on, halves share more of their edges than not, beyond chance.</summary>
    private const double RecurringEdges = 0.5;

    /// <summary>Below this correlation, the halves' patterns share less than a twentieth of their variance.</summary>
    private const double SteadyPattern = 0.2;

    /// <summary>With fewer regions than this, a sub-network of most of them can still be read.</summary>
    private const int ReadableRegions = 20;

    private const double Significance = 0.05;

    /// <summary>With fewer permutations than this, no p-value can reach 0.05.</summary>
    private const int EnoughPermutations = 19;

    private readonly Findings _found;
    private readonly string _response;

    /// <summary>Null if nothing was held out or compared.</summary>
    private readonly bool? _predicts;

    public Verdict(Findings found)
    {
        _found = found;
        _response = Prose.Response(found.Response);
        _predicts = found switch
        {
            { IsEmpty: true } => false,
            { Evaluation: { } evaluation } => IsClear(evaluation),
            { Selection: { } selection } => Gain(selection) > StandardError,
            _ => null,
        };
        Belief = found.Agreement is not { } agreement ? Belief.Unmeasured
            : _predicts == false ? Belief.NothingFound
            : agreement.Edges >= RecurringEdges ? Belief.Recurring
            : Belief.Replaceable;
    }

    public Belief Belief { get; }

    public string Headline => (Belief, _predicts) switch
    {
        (Belief.Recurring, true) => $"These sub-networks recur, and they predict {_response} better than {Baseline}.",
        (Belief.Recurring, _) => "These sub-networks recur.",
        (Belief.Replaceable, true) => $"The model predicts {_response}, but other regions would do as well.",
        (Belief.Replaceable, _) => "Other subjects would give other regions.",
        (Belief.NothingFound, _) when _found.IsEmpty => $"Nothing was found: no connection helps to predict {_response}.",
        (Belief.NothingFound, _) => $"Nothing was found: the model predicts {_response} no better than {Baseline}.",
        _ when _found.IsEmpty => $"The model is empty: no connection was found that helps to predict {_response}.",
        (_, true) when OnlyRanks => $"The model ranks subjects by {_response} better than {Baseline}.",
        (_, true) => $"The matrices predict {_response} better than {Baseline}.",
        (_, false) => $"The model predicts {_response} no better than {Baseline}.",
        _ => $"A model of {_response} was fitted at fixed settings.",
    };

    /// <summary>What supports and limits the headline, a short paragraph each.</summary>
    public IEnumerable<string> Support => new[] { Halves(), Accuracy(), Confirmed(), Advice() }
        .Select(sentences => string.Join(' ', sentences))
        .Where(paragraph => paragraph.Length > 0);

    private string Baseline =>
        _found.Covariates is not [] ? "the covariates alone"
        : _found.HasClasses || _found.Model.Family == Family.Cox ? "chance"
        : "its mean";

    /// <summary>An overconfident model, as on a new site, can order subjects well and yet lower no deviance.</summary>
    private bool OnlyRanks =>
        _found is { Evaluation: { } result, Metrics: [{ Metric: Metric.Auc or Metric.Concordance } leading, ..] }
        && !LowersDeviance(result)
        && result.Model.Difference(leading.Metric, result.CovariatesOnly).Lower > 0;

    private double StandardError =>
        _found.IsByBic ? 0 : _found.FoldErrors.StandardDeviation() / Math.Sqrt(_found.Options.Folds);

    private static double Gain(CrossValidationResult<RegressionModel> selection) =>
        selection.CovariatesOnlyError - selection.Error;

    private static bool LowersDeviance(EvaluationResult result) =>
        result.Model.Difference(Metric.Deviance, result.CovariatesOnly).Upper < 0;

    private bool IsClear(EvaluationResult result) =>
        (LowersDeviance(result) || OnlyRanks)
        && result is not { PValue: > Significance, PermutedGains.Count: >= EnoughPermutations };

    private IEnumerable<string> Halves()
    {
        if (_found.Agreement is not { } agreement || _found.IsEmpty)
        {
            yield break;
        }

        yield return $"Disjoint halves of the subjects agree on the edges at {Digits.Hundredths(agreement.Edges)} and on the "
            + $"forward pattern at {Digits.Hundredths(agreement.Pattern)} (1 is the same, 0 is chance; "
            + $"{Wording.Count(agreement.Pairs, "pair")} of halves).";
        if (Belief == Belief.Replaceable)
        {
            yield return agreement.Pattern >= SteadyPattern
                ? "So read the pattern, and take the sub-networks as one choice among many."
                : "So neither tells where the signal lies.";
        }

        if (Belief != Belief.NothingFound)
        {
            yield return "Two whole cohorts of this size would agree more than halves do.";
        }
    }

    private IEnumerable<string> Accuracy() => _found switch
    {
        { Evaluation: { } evaluation } => Evaluated(evaluation),
        { IsEmpty: true } => [],
        { Selection: { } selection } => _found.IsByBic ? ByBic(selection) : Selected(selection),
        _ => ["No subject was held out, so nothing here shows that it predicts."],
    };

    private IEnumerable<string> ByBic(CrossValidationResult<RegressionModel> selection)
    {
        double drop = _found.Cohort.Dataset.Subjects * Math.Log(selection.CovariatesOnlyError / selection.Error);
        yield return $"Its BIC is {Digits.Three(Math.Abs(drop))} {(drop > 0 ? "lower" : "higher")} than without the matrices.";
        yield return "No subject was held out; the evaluate command measures how well it predicts.";
    }

    private IEnumerable<string> Selected(CrossValidationResult<RegressionModel> selection)
    {
        double gain = Gain(selection);
        string change = gain > 0 ? $"{100 * gain / selection.CovariatesOnlyError:0.0}% lower" : "no lower";
        string doubt = gain > 0 && _predicts == false ? ", which is within its standard error" : "";
        yield return $"The held-out {_found.ErrorName} is {Digits.Three(selection.Error)} against "
            + $"{Digits.Three(selection.CovariatesOnlyError)} without the matrices: {change}{doubt}.";
        if (_found.RidgeError is { } ridge)
        {
            yield return $"Ridge regression on all edges has {Digits.Three(ridge)}.";
        }

        yield return "These errors chose the settings, so they are a little optimistic; those of the evaluate command are not.";
    }

    private IEnumerable<string> Evaluated(EvaluationResult result)
    {
        Metric metric = _found.Metrics[0].Metric;
        string name = _found.Metrics[0].Inline;
        yield return $"On subjects that it had not seen, its {name} is {Digits.Interval(result.Model.Score(metric), metric)}, "
            + $"against {Digits.Score(result.CovariatesOnly.Score(metric).Value, metric)} without the matrices.";

        if (OnlyRanks && _predicts == true)
        {
            yield return "Its deviance is not clearly lower, so trust the order of its predictions and not their values.";
        }

        Estimate overRidge = result.Model.Difference(Metric.Deviance, result.Ridge);
        string comparison = overRidge.Upper < 0 ? "better"
            : overRidge.Lower > 0 ? "worse, and can only be easier to read"
            : "no better, and not clearly worse";
        yield return $"Ridge regression on all edges has {Digits.Score(result.Ridge.Score(metric).Value, metric)}: "
            + $"this model is {comparison}.";
        if (result.PValue is { } p)
        {
            yield return $"With {Wording.Count(result.PermutedGains.Count, "permutation")}, p = {Digits.Setting(p)} "
                + "for what the matrices add.";
        }
    }

    private IEnumerable<string> Confirmed()
    {
        if (_found.Confirmation is not { Components: [_, ..] tests } result)
        {
            yield break;
        }

        int confirmed = tests.Count(test => test.HolmPValue <= Significance);
        yield return $"On the {Wording.Count(result.Subjects, "subject")} set aside, {confirmed} of "
            + $"{Wording.Count(tests.Count, "sub-network")} {(confirmed == 1 ? "is" : "are")} confirmed "
            + $"(p at most {Significance} after Holm's correction).";
        if (confirmed > 0)
        {
            yield return "That shows that a sub-network predicts, not that its regions are the only ones that would.";
        }
    }

    private IEnumerable<string> Advice()
    {
        if (_found is { IsEmpty: false, HasSize: true, Agreement: null, Stability: null })
        {
            yield return "No halves were compared, so nothing shows that other subjects would give these regions.";
        }

        if (_found.IsEmpty || _found.HasSize)
        {
            yield break;
        }

        int regions = _found.Model.Dimensions[0];
        if (_found.Model.Penalty == 0 && _found.Options.AutoRank)
        {
            yield return "No low rank predicted as well as full rank, so this is ridge regression, with no sparse sub-networks.";
        }

        int least = _found.Networks.Min(network => network.Entries.Length);
        if (_found.HasSubNetworks && least > Math.Max(ReadableRegions, regions / 2))
        {
            yield return $"Each sub-network spans most regions (at least {least} of {regions}), so none singles any out. "
                + "For sub-networks small enough to read, add --size auto.";
        }
    }
}
