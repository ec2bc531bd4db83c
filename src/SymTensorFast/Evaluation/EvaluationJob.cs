using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Fitting;
using SymTensorFast.Jobs;
using SymTensorFast.Problems;

namespace SymTensorFast.Evaluation;

/// <summary>An evaluation as tasks: each outer fold of the data as they are, then each outer fold of each permutation.</summary>
internal sealed class EvaluationJob
{
    private const int MostTasks = 100_000_000;

    private readonly TransformedStacks _stacks;

    public EvaluationJob(Dataset data, TransformedStacks stacks, EvaluationOptions options, Worker worker)
    {
        _stacks = stacks;
        CrossValidationOptions tuning = options.Tuning;
        OptionChecks.Require(tuning, data, tuning.RanksToTry, tuning.Penalties, tuning.Shrinkages);
        data = Likelihood.Of(tuning.Family).Code(data);
        RequireUsableWeights(data, options);
        Labels.RequireOneEach(options.Levels, data.Subjects, "levels");
        var all = TrainingProblem.Checked(data, options.Tuning.Family, worker);
        Data = data;
        Options = options;
        Warnings = [.. all.Warnings];
        Plan = new OuterFolds(all, options);
        Groups = Labels.Members(Tuning.Groups, data.Subjects);
        if (options.Permutations < 0 || (options.Permutations + 1L) * Plan.Count > MostTasks)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"The number of permutations is {options.Permutations}. Give from 0 to {(MostTasks / Plan.Count) - 1}.");
        }

        if (data.HasEvents && Plan.PerRepeat == data.Subjects)
        {
            throw new InputException(
                InputProblem.InvalidFolds,
                $"Each fold holds one subject, and a Cox model is scored by comparing the subjects of a fold. Use fewer folds.");
        }

        if (options.Permutations > 0)
        {
            var adjusted = new TrainingProblem(Confounds.AsCovariates(data), all.Likelihood, worker.Arena);
            Nulls = NullResponses.For(Tuning.Family, adjusted, new ExchangePools(Groups, data.Response), Tuning.Seed);
        }

        Job = new Job(
            (options.Permutations + 1) * Plan.Count,
            (task, lane) => task < Plan.Count ? Observed(task, lane) : Permuted(task / Plan.Count, task % Plan.Count, lane),
            Describe)
        {
            MostAtOnce = MemoryBudget.FitsAtOnce(data),
        };
    }

    public Dataset Data { get; }

    public EvaluationOptions Options { get; }

    public CrossValidationOptions Tuning => Options.Tuning;

    public OuterFolds Plan { get; }

    public int[][] Groups { get; }

    /// <summary>Null without permutations.</summary>
    public NullResponses? Nulls { get; }

    public List<string> Warnings { get; }

    public Job Job { get; }

    private static void RequireUsableWeights(Dataset data, EvaluationOptions options)
    {
        if (data.Weights is { } weights && Array.IndexOf(weights, 0) is >= 0 and int subject)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"Subject {subject} (counting from 0) has a weight of 0. Leave it out of an evaluation.");
        }

        if (options.Permutations > 0 && data.Weights is not null && data.Weights.AsSpan().ContainsAnyExcept(data.Weights[0]))
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"Subjects of unequal weight cannot trade responses. Leave out the weights, or the permutations.");
        }
    }

    /// <summary>The number of permutations is left out, since a task does not depend on it.</summary>
    private void Describe(Fingerprint print)
    {
        print.Add(nameof(EvaluationJob)).Add(Data);
        print.Add([Data.ConfoundCount, Options.Folds, Options.Repeats, (int)Options.Baselines, .. Options.FoldLabels ?? []]);
        Learner.Describe(Tuning, print);
    }

    private Split[] Splits(Dataset data, int[] training, int[] heldOut) =>
        Array.ConvertAll(_stacks.Versions(data), version => new Split(version, training, heldOut));

    private double[] Observed(int fold, Worker worker)
    {
        try
        {
            (int[] training, int[] heldOut) = Plan.Split(fold);
            CrossValidationOptions tuning = Labels.Within(Tuning, training);
            (FoldOutcome outcome, Split split) = Learner.Learn(Splits(Data, training, heldOut), tuning, worker);
            FoldPrediction[] baselines = BaselineFits.Learn(split, tuning, Options.Baselines, worker);
            return (outcome with { Predictions = [.. outcome.Predictions, .. baselines] }).ToNumbers();
        }
        catch (InputException error)
        {
            throw new InputException(
                error.Problem, $"In the training set of outer fold {fold + 1} of {Plan.Count}: {error.Message}", error);
        }
    }

    /// <summary>
    /// The held-out deviances of the model and of the covariates alone, summed; nothing if the fold cannot be fitted.
    /// </summary>
    private double[] Permuted(int permutation, int fold, Worker worker)
    {
        double[] response = Nulls!.Draw(Streams.Of(Tuning.Seed, Streams.Purpose.Permutation, permutation));
        Dataset data = Data.With(response: response);

        // Folds that are balanced on the response must be drawn anew, or the data as they are would have an advantage.
        CrossValidationOptions tuning =
            Tuning with { Strata = Labels.Follow(Tuning.Strata, Data.LeadingResponse(), data.LeadingResponse()) };
        try
        {
            var responses = new TrainingProblem(data, Likelihood.Of(Tuning.Family), worker.Arena)
            {
                IsKept = [.. Enumerable.Repeat(true, data.Subjects)],
            };
            (int[] training, int[] heldOut) = new OuterFolds(responses, Options with { Tuning = tuning }).Split(fold);
            (FoldOutcome outcome, Split split) =
                Learner.Learn(Splits(data, training, heldOut), Labels.Within(tuning, training), worker);
            return Array.ConvertAll(
                outcome.Predictions, one => heldOut.Length * Scorecard.Deviance(Tuning.Family, split.HeldOut, one.Values));
        }
        catch (InputException)
        {
            return [];
        }
    }
}
