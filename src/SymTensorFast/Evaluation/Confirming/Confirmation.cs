using SymTensorFast.Data;
using SymTensorFast.Evaluation;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Problems;

namespace SymTensorFast;

/// <summary>
/// Tests a model's sub-networks on subjects that played no part in it. For them the scores are fixed numbers, so an
/// ordinary regression gives valid p-values.
/// </summary>
public static class Confirmation
{
    private const int FewestSubjects = 10;
    private const int FewestGroups = 3;
    private const int FewestEvents = 5;
    private const int MostRefits = 40;

    /// <summary>Sets a share of the subjects aside at random, by whole groups, and evenly from each stratum or class.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="share">Above 0 and below 1. With groups, it is a share of the groups.</param>
    /// <param name="options">The family, groups, strata and seed of the fit to come.</param>
    /// <returns>The numbers of the subjects on each side, in rising order.</returns>
    /// <exception cref="InputException">The share is out of range, or leaves too few on one side.</exception>
    public static (int[] Training, int[] Aside) SetAside(Dataset data, double share, CrossValidationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        if (share is not (> 0 and < 1))
        {
            throw new InputException(
                InputProblem.InvalidOption, $"The share to set aside is {share}. Give one between 0 and 1, such as 0.3.");
        }

        Labels.RequireOneEach(options.Strata, data.Subjects, "strata");
        int[][] groups = Labels.Members(options.Groups, data.Subjects);
        Streams.Of(options.Seed, Streams.Purpose.Confirmation, 0).Shuffle<int[]>(groups);

        // Even steps through the groups, stratum after stratum, take the same share of each.
        double[] classes = Classes(data, options.Family);
        int[][] taken =
        [
            .. groups.OrderBy(group => options.Strata?[group[0]] ?? classes[group[0]])
                .Where((_, position) => Math.Round((position + 1) * share) > Math.Round(position * share)),
        ];
        int[] aside = [.. taken.SelectMany(group => group).Order()];
        int[] training = [.. Enumerable.Range(0, data.Subjects).Except(aside)];
        if (Math.Min(aside.Length, training.Length) < FewestSubjects || taken.Length < FewestGroups)
        {
            string units = options.Groups is null ? "" : InvariantText.Of($" in {taken.Length} group(s)");
            throw new InputException(
                InputProblem.InsufficientData,
                $"A share of {share} sets {aside.Length} subjects{units} aside and leaves {training.Length}. Each side needs "
                + $"{FewestSubjects}, and those aside {FewestGroups} groups or people. Choose another share.");
        }

        return (training, aside);
    }

    /// <summary>Regresses the response on all the scores, covariates and confounds, and tests each score's slope.</summary>
    /// <param name="model">A symmetric model, of one response or several.</param>
    /// <param name="unseen">Subjects that neither the fit nor any choice before it saw. That is not checked.</param>
    /// <param name="groups">A label a subject; subjects with the same label may resemble each other.</param>
    /// <exception cref="InputException">The model is a CP or Tucker model, or the subjects do not suit it.</exception>
    public static ConfirmationResult Test(RegressionModel model, Dataset unseen, IReadOnlyList<int>? groups = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(unseen);
        RequireSubnetworks(model.Method);
        return TestScores(model, unseen, model.ScoreAll(unseen.Matrices), groups);
    }

    internal static void RequireSubnetworks(Method method)
    {
        if (method != Method.Symmetric)
        {
            throw new InputException(
                InputProblem.InvalidOption, $"Only the symmetric method has sub-networks to confirm. Use that method.");
        }
    }

    /// <summary>As <see cref="Test"/>, from the subjects' scores. It reads no matrix.</summary>
    internal static ConfirmationResult TestScores(
        RegressionModel model, Dataset unseen, double[] scores, IReadOnlyList<int>? groups)
    {
        Labels.RequireOneEach(groups, unseen.Subjects, "groups");
        int components = model.ScoreCount / model.LinearParts.Count;
        int[] kept = [.. Enumerable.Range(0, unseen.Subjects).Where(subject => unseen.Weights?[subject] != 0)];
        int[][] members = Labels.Members(Labels.Select(groups, kept), kept.Length);
        Likelihood likelihood = Likelihood.Of(model.Family);
        Dataset coded = Confounds.AsCovariates(likelihood.Code(unseen));
        if (Obstacle(coded, kept, members.Length, components) is { } obstacle)
        {
            var untested = new ComponentTest(double.NaN, double.NaN, double.NaN, double.NaN);
            return new ConfirmationResult(kept.Length, [.. Enumerable.Repeat(untested, components)], [obstacle]);
        }

        if (coded.ResponseCount != model.Outputs || !coded.Response.All(likelihood.Admits))
        {
            throw new InputException(
                InputProblem.ResponseOutOfRange,
                $"The model needs {model.Outputs} response(s) or classes, each {likelihood.Range}. Correct the response.");
        }

        using var arena = new Arena();
        ScoreRegression regression = Regress(kept);

        // With few groups, the other columns soak up much of each one's noise. Only refitting without it shows how much.
        ScoreRegression[] refits = groups is null || members.Length > MostRefits
            ? []
            : [.. members.Select(group => Attempt.Of(() => Regress([.. kept.Except(group.Select(place => kept[place]))])))
                .Where(refit => refit.Refusal is null)
                .Select(refit => refit.Value)];
        ComponentTest[] tests =
            WithHolm([.. Enumerable.Range(0, components).Select(k => regression.Test(k, members, JackknifeError(k)))]);
        return new ConfirmationResult(kept.Length, tests, [.. Warnings(tests, regression.FitsPerfectly)]);

        double JackknifeError(int component) => Math.Sqrt(refits
            .Select(refit => Math.Pow(refit.Slope(component) - regression.Slope(component), 2))
            .Where(double.IsFinite)
            .Sum());

        ScoreRegression Regress(int[] subjects) => new(
            new TrainingProblem(coded.Select(subjects), likelihood, arena),
            [.. Enumerable.Range(0, components).Select(component => Column(component, subjects))],
            arena);

        double[] Column(int component, int[] subjects) =>
        [
            .. from output in Enumerable.Range(0, model.LinearParts.Count)
               from subject in subjects
               select scores[(subject * model.ScoreCount) + (output * components) + component],
        ];
    }

    /// <summary>A sub-network that could not be tested still counts as a chance that was taken.</summary>
    internal static ComponentTest[] WithHolm(ComponentTest[] tests)
    {
        ComponentTest[] corrected = [.. tests];
        double largest = 0;
        int left = tests.Length;
        foreach ((int index, ComponentTest test) in tests.Index()
            .Where(entry => !double.IsNaN(entry.Item.PValue))
            .OrderBy(entry => entry.Item.PValue))
        {
            largest = Math.Max(largest, Math.Min(1, left-- * test.PValue));
            corrected[index] = test with { HolmPValue = largest };
        }

        return corrected;
    }

    private static double[] Classes(Dataset data, Family family) => family switch
    {
        Family.Binomial or Family.Multinomial or Family.Ordinal => data.LeadingResponse(),
        Family.Cox => Array.ConvertAll(data.Response, time => EventTimes.IsEvent(time) ? 1.0 : 0),
        _ => new double[data.Subjects],
    };

    private static string? Obstacle(Dataset data, int[] kept, int groups, int components)
    {
        int needed = Math.Max(FewestSubjects, components + data.CovariateCount + 5);
        if (kept.Length < needed)
        {
            return InvariantText.Of($"No sub-network was tested: that takes {needed} subjects, and there are {kept.Length}.");
        }

        if (groups < FewestGroups)
        {
            return InvariantText.Of($"No sub-network was tested: that takes {FewestGroups} groups, and there are {groups}.");
        }

        double[] response = data.Select(kept).LeadingResponse();
        if (data.HasEvents && response.Count(EventTimes.IsEvent) < FewestEvents)
        {
            return InvariantText.Of($"No sub-network was tested: that takes {FewestEvents} subjects with an event.");
        }

        return response.Distinct().Count() switch
        {
            1 => "No sub-network was tested: every subject has the same response.",
            int classes when data.HasIndicators && classes < data.ResponseCount =>
                "No sub-network was tested: that takes a subject of every class.",
            _ => null,
        };
    }

    private static IEnumerable<string> Warnings(ComponentTest[] tests, bool fitsPerfectly)
    {
        int untested = tests.Count(test => double.IsNaN(test.PValue));
        if (untested > 0)
        {
            string cause = fitsPerfectly
                ? "the scores and covariates decide every response, which leaves no error to measure"
                : "among these subjects such a score follows from the others and the covariates";
            yield return InvariantText.Of($"{untested} of {tests.Length} sub-networks could not be tested: {cause}.");
        }
    }
}
