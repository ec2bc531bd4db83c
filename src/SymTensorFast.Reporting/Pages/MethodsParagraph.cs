using SymTensorFast.IO;

namespace SymTensorFast.Reporting;

/// <summary>What was really run, in words to paste into a paper.</summary>
internal sealed class MethodsParagraph(Findings found)
{
    private CrossValidationOptions Options => found.Options;

    public override string ToString() =>
        string.Join(' ', [.. Data(), .. Model(), .. Selection(), .. Evaluation(), .. Folds(), .. Halves(), .. Confirmation()]);

    private static string Times(int repeats) => repeats > 1 ? $", repeated {repeats} times" : "";

    private static string MeasureName(ConnectivityOptions options) => options.Measure switch
    {
        Measure.Correlation => "Pearson correlation",
        Measure.PartialCorrelation => "partial correlation, from a Ledoit-Wolf covariance,",
        Measure.Covariance => "covariance",
        Measure.Tangent => "covariance, mapped to the tangent space at the training subjects' geometric mean,",
        _ => $"{Names.Of(options.Measure).Replace('-', ' ')}, from {options.LowFrequency} to {options.HighFrequency} Hz,",
    };

    private static IEnumerable<string> Varied(IReadOnlyList<FoldError> errors)
    {
        (string Name, Func<FoldError, object?> Value)[] settings =
        [
            ("rank", row => row.Rank),
            ("penalty", row => row.Penalty),
            ("shrinkage", row => row.Shrinkage),
            ("size", row => row.Size),
            ("transform", row => row.Transform),
        ];
        return settings.Where(setting => errors.Select(setting.Value).Distinct().Skip(1).Any()).Select(setting => setting.Name);
    }

    private IEnumerable<string> Data()
    {
        ReadReport report = found.Cohort.Report;
        int people = report.People.Distinct().Count();
        string subjects = people < report.Ids.Count
            ? $"{report.Ids.Count} scans of {people} people"
            : Wording.Count(report.Ids.Count, "subject");
        string arrays = found.Model.Layout.IsTriangle
            ? $"a connectivity matrix of {found.Model.Dimensions[0]} regions"
            : $"an array of {found.Model.Layout}";
        string dropped = report.Dropped.Count > 0 ? $"; {report.Dropped.Count} more could not be used" : "";
        yield return $"The model was fitted to {subjects}, each with {arrays}{dropped}.";

        Preprocessing preprocessing = report.Preprocessing;
        if (preprocessing.FromTimeSeries)
        {
            yield return $"Connectivity was the {MeasureName(preprocessing.Connectivity)} of the regions' time series.";
        }

        if (preprocessing.Connectivity.FisherZ && !found.Model.Basics.Transform.IsSpectral)
        {
            yield return "The edges were Fisher z-transformed.";
        }

        if (found.Model.Transform != Transform.None)
        {
            yield return found.Model.Transform switch
            {
                Transform.Root => "Each matrix was replaced by its matrix square root.",
                Transform.Log => "Each eigenvalue e of a matrix was replaced by ln(1 + e / (0.4 × the mean eigenvalue)).",
                _ => "Each entry x was replaced by ln(1 + x).",
            };
        }

        TensorStack matrices = found.Cohort.Dataset.Matrices;
        if (Enumerable.Range(0, matrices.Subjects).Count(matrices.IsIncomplete) is > 0 and int incomplete)
        {
            yield return $"Missing entries, in {Wording.Count(incomplete, "subject")}, took the training mean.";
        }
    }

    private IEnumerable<string> Model()
    {
        string method = found.Model.Method switch
        {
            Method.Symmetric => "symmetric tensor regression (Xu)",
            Method.Cp => "CP tensor regression (Zhou, Li and Zhu 2013)",
            Method.SymmetrizedCp => "symmetrized CP tensor regression (Zhou, Li and Zhu 2013)",
            _ => "Tucker tensor regression (Li, Xu, Zhou and Li 2018)",
        };
        string version = typeof(Report).Assembly.GetName().Version!.ToString(3);
        yield return $"We modelled {Prose.Response(found.Response)} by {method} in SymTensorFast {version}, with {Likelihood()}.";
        if (found.Covariates is not [])
        {
            yield return $"{Prose.Series(found.Covariates)} entered without a penalty, as covariates.";
        }

        if (found.Confounds is not [])
        {
            yield return $"The linear effect of {Prose.Series(found.Confounds)} was removed from every edge, "
                + "with slopes learnt from the training subjects alone.";
        }

        if (found.Cohort.Dataset.Weights is not null)
        {
            yield return "The subjects were weighted.";
        }

        if (found.Cohort.Coding.Offset is { } offset)
        {
            yield return $"{offset} was an offset.";
        }

        if (found.Model.Penalty > 0)
        {
            string shape = Options.PenaltyShape == PenaltyShape.Lasso ? "L1" : Names.Of(Options.PenaltyShape).ToUpperInvariant();
            string relaxed = Options.Relax ? ", and those that it kept were refitted without it" : "";
            yield return $"The loadings had the {shape} penalty{relaxed}.";
        }
    }

    private string Likelihood() => found.Model.Family switch
    {
        Family.Gaussian => "squared error as the loss",
        Family.Binomial when found.Response.Levels is [_, string positive] => $"a logistic likelihood for the class '{positive}'",
        Family.Binomial => "a binomial likelihood and a logit link",
        Family.Poisson => "a Poisson likelihood and a log link",
        Family.Gamma => "a gamma likelihood and a log link",
        Family.InverseGaussian => "an inverse Gaussian likelihood and a log link",
        Family.Multinomial => "a multinomial likelihood",
        Family.Ordinal => $"proportional odds over the levels {Wording.List(found.Response.Levels!, 12)}",
        _ => "Cox's partial likelihood and Efron's method for ties",
    };

    private IEnumerable<string> Selection()
    {
        if (found.Selection is not { } selection)
        {
            yield return $"The settings were fixed in advance: {Prose.Settings(found)}.";
            yield break;
        }

        string criterion = found.IsByBic ? "BIC" : $"{Options.Folds}-fold cross-validation{Times(Options.Repeats)}";
        string varied = Prose.Series(Varied(selection.FoldErrors));
        yield return varied is ""
            ? $"The settings were fixed in advance ({Prose.Settings(found)}), and scored by {criterion}."
            : $"We chose the {varied} by {criterion}; the final model has {Prose.Settings(found)}.";
        if ((Options.OneStandardError || Options.AutoSize) && !found.IsByBic)
        {
            yield return "The sparsest model within one standard error of the best was taken.";
        }
    }

    private IEnumerable<string> Folds()
    {
        bool tunesOnFolds = found is { Selection: not null, IsByBic: false };
        if (tunesOnFolds || found is { Evaluation: not null, Cohort.Folds: null })
        {
            string folds = found.Cohort.Folds is null ? "Folds" : "The inner folds";
            string strata = Options.Strata is not null || found.HasClasses ? ", stratified" : "";
            string groups = Options.Groups is not null ? ", with each group's subjects kept together" : "";
            yield return $"{folds} were random (seed {Options.Seed}){strata}{groups}.";
        }
    }

    private IEnumerable<string> Evaluation()
    {
        if (found.Evaluation is not { } result)
        {
            yield break;
        }

        int repeats = Math.Max(1, result.Folds.Count / found.Cohort.Dataset.Subjects);
        string outer = found.Cohort.Folds is { } given
            ? $"leaving out one level of {given.Column} at a time"
            : $"with {result.Model.FoldErrors.Count / repeats} outer folds{Times(repeats)}";
        yield return $"Accuracy was measured by nested cross-validation, {outer}, and with every choice made anew in each "
            + "training fold. Its 95% intervals come from a bootstrap of the held-out predictions.";
        string?[] rivals =
        [
            "ridge regression on all edges",
            result.Lasso is null ? null : "the lasso on edges",
            result.Cpm is null ? null : "connectome-based predictive modelling (Shen et al. 2017)",
        ];
        yield return $"On the same folds we scored {Prose.Series(rivals.OfType<string>())}.";
        if (result.PValue is not null)
        {
            string conditional = found.Cohort.Dataset.CovariateCount > 0
                ? $" that kept their tie to {Prose.Series([.. found.Covariates, .. found.Confounds])}"
                : "";
            yield return $"The p-value comes from repeating all of this on {result.PermutedGains.Count} randomised "
                + $"responses{conditional}.";
        }
    }

    private IEnumerable<string> Halves()
    {
        if (found.Agreement is { } agreement)
        {
            yield return $"With the final settings we refitted {Wording.Count(agreement.Pairs, "pair")} of disjoint halves, each "
                + "from its own subjects alone. "
                + $"Cohen's kappa of their edges was {Digits.Hundredths(agreement.Edges)} on average, "
                + $"and their forward patterns (Haufe et al. 2014) correlated at {Digits.Hundredths(agreement.Pattern)}.";
        }

        if (found.Stability is { } stability)
        {
            yield return $"Selection frequencies come from {stability.Subsamples} refits on half of the subjects.";
        }
    }

    private IEnumerable<string> Confirmation()
    {
        if (found.Confirmation is { } result && result.Components.Any(test => !double.IsNaN(test.PValue)))
        {
            yield return $"Another {Wording.Count(result.Subjects, "subject")} were set aside before anything was chosen. "
                + "On them the outcome was regressed on the sub-networks' scores and any covariates, and each slope was tested "
                + "one-sided, with robust standard errors and Holm's correction.";
        }
    }
}
