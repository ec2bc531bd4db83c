using SymTensorFast.Execution;
using SymTensorFast.Jobs;
using SymTensorFast.Problems;
using SymTensorFast.Selection;

namespace SymTensorFast.Evaluation;

/// <summary>An evaluation as tasks: each outer fold of the data as they are, then each outer fold of each permutation.</summary>
internal sealed class EvaluationJob
{
    private readonly NullResponses? _nullResponses;

    public EvaluationJob(Dataset data, EvaluationOptions options, Worker worker)
    {
        RequireUsableWeights(data, options);
        var all = TrainingProblem.Checked(data, options.Tuning.Family, worker);
        Data = data;
        Options = options;
        Warnings = [.. all.Warnings];
        Plan = PlanFor(all, Tuning);
        Groups = Labels.Members(Tuning.Groups, data.Subjects);
        if (options.Permutations < 0 || (options.Permutations + 1L) * Plan.Count > 100_000_000)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"The number of permutations is {options.Permutations}. Give from 0 to {(100_000_000 / Plan.Count) - 1}.");
        }

        if (options.Permutations > 0)
        {
            Pools = new ExchangePools(Groups, data.Response);
            _nullResponses = NullResponses.For(Tuning.Family, all, Pools, Tuning.Seed);
        }

        // The number of permutations is not described, since a task does not depend on it.
        Job = new Job(
            (options.Permutations + 1) * Plan.Count,
            (task, lane) => task < Plan.Count ? Observed(task, lane) : Permuted(task / Plan.Count, task % Plan.Count, lane),
            print => Learner.Describe(Tuning, print.Add(nameof(EvaluationJob)).Add(data).Add([options.Folds, options.Repeats])))
        {
            MostAtOnce = MemoryBudget.FitsAtOnce(data),
        };
    }

    public Dataset Data { get; }

    public EvaluationOptions Options { get; }

    public CrossValidationOptions Tuning => Options.Tuning;

    public FoldPlan Plan { get; }

    public int[][] Groups { get; }

    /// <summary>Null without permutations.</summary>
    public ExchangePools? Pools { get; }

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

    private double[] Observed(int fold, Worker worker)
    {
        try
        {
            (int[] training, int[] heldOut) = Plan.Split(fold);
            var split = new Split(Data, training, heldOut);
            CrossValidationOptions tuning = Labels.Within(Tuning, training);
            (Choice choice, double[] model) = Learner.Learn(split, tuning, worker);
            (double shrinkage, double[] ridge) = RidgeBaseline.Learn(split, tuning, worker);
            double[] covariatesOnly = split.PredictFromCovariates(Tuning.Family, worker);
            return new FoldOutcome(
                choice, shrinkage, choice.IsEmpty ? covariatesOnly : model, ridge, covariatesOnly, split.UnusedCovariates)
                .ToNumbers();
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
        double[] response = _nullResponses!.Draw(Streams.Of(Tuning.Seed, Streams.Purpose.Permutation, permutation));
        Dataset data = Data.With(response: response);

        // Folds that are balanced on the response must be drawn anew, or the data as they are would have an advantage.
        CrossValidationOptions options =
            Tuning with { Strata = Labels.Follow(Tuning.Strata, Data.LeadingResponse(), data.LeadingResponse()) };
        try
        {
            (int[] training, int[] heldOut) = PlanFor(TrainingProblem.Checked(data, Tuning.Family, worker), options).Split(fold);
            var split = new Split(data, training, heldOut);
            (Choice choice, double[] model) = Learner.Learn(split, Labels.Within(options, training), worker);
            double[] covariatesOnly = split.PredictFromCovariates(Tuning.Family, worker);
            return [Total(choice.IsEmpty ? covariatesOnly : model), Total(covariatesOnly)];

            double Total(double[] predictions) => heldOut.Length * Scorecard.Deviance(Tuning.Family, split.HeldOut, predictions);
        }
        catch (InputException)
        {
            return [];
        }
    }

    private FoldPlan PlanFor(TrainingProblem all, CrossValidationOptions tuning) =>
        new(all, tuning with { Folds = Options.Folds, Repeats = Options.Repeats });
}
