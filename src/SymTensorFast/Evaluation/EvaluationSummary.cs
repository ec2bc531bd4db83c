using SymTensorFast.Execution;

namespace SymTensorFast.Evaluation;

/// <summary>Turns the results of an evaluation's tasks into metrics, a p-value and warnings.</summary>
internal sealed class EvaluationSummary(EvaluationJob run, FoldOutcome[] outcomes)
{
    /// <summary>Gains that differ by less are equal, and a tie counts against the model.</summary>
    private const double Tie = 1e-12;

    private readonly int[][] _heldOut = [.. outcomes.Select((_, fold) => run.Plan.Split(fold).HeldOut)];
    private readonly GroupBootstrap _bootstrap = new(run.Groups, run.Data.Weights, run.Tuning.Seed);

    public static EvaluationResult Of(EvaluationJob run, double[][] results, Worker worker) =>
        new EvaluationSummary(run, Array.ConvertAll(results[..run.Plan.Count], FoldOutcome.FromNumbers))
            .Summarise([.. results.Skip(run.Plan.Count).Chunk(run.Plan.Count).Select(Gain)], worker);

    /// <summary>NaN if a fold could not be fitted.</summary>
    private static double Gain(double[][] folds) =>
        folds.Any(fold => fold.Length == 0) ? double.NaN : 1 - (folds.Sum(fold => fold[0]) / folds.Sum(fold => fold[1]));

    private EvaluationResult Summarise(double[] permutedGains, Worker worker)
    {
        Performance model = Score(fold => fold.Model, worker), covariatesOnly = Score(fold => fold.CovariatesOnly, worker);
        double gain = 1 - (model.Score(Metric.Deviance).Value / covariatesOnly.Score(Metric.Deviance).Value);
        return new EvaluationResult(model, Score(fold => fold.Ridge, worker), covariatesOnly)
        {
            Folds = BySubject(1, (fold, _) => fold).AsReadOnly(),
            Outcomes = outcomes,
            Gain = gain,
            PermutedGains = permutedGains,
            PValue = permutedGains.Length == 0
                ? null
                : (1.0 + permutedGains.Count(other => !(other < gain - Tie))) / (1 + permutedGains.Length),
            Warnings = [.. run.Warnings, .. FoldWarnings(), .. TestWarnings(permutedGains)],
        };
    }

    private Performance Score(Func<FoldOutcome, double[]> predictionsOf, Worker worker)
    {
        Family family = run.Tuning.Family;
        double[] predictions = BySubject(run.Data.ResponseCount, (fold, position) => predictionsOf(outcomes[fold])[position]);
        return new Performance(
            predictions,
            [.. outcomes.Select(
                (outcome, fold) => Scorecard.Deviance(family, run.Data.Select(_heldOut[fold]), predictionsOf(outcome)))],
            _bootstrap.Sample(
                [.. predictions.Chunk(run.Data.Response.Length).Select(repeat => Scorecard.Of(family, run.Data, repeat))],
                worker));
    }

    /// <summary>Some values a subject and repeat, each from its fold and its position there.</summary>
    private T[] BySubject<T>(int width, Func<int, int, T> valueOf)
    {
        var values = new T[run.Options.Repeats * run.Data.Subjects * width];
        foreach ((int fold, int[] subjects) in _heldOut.Index())
        {
            for (int position = 0; position < subjects.Length * width; position++)
            {
                int row = (fold / run.Options.Folds * run.Data.Subjects) + subjects[position / width];
                values[(row * width) + (position % width)] = valueOf(fold, position);
            }
        }

        return values;
    }

    private IEnumerable<string> FoldWarnings()
    {
        string[] unused = [.. outcomes.SelectMany(fold => fold.UnusedCovariates)
            .Distinct().Order().Select(column => run.Data.CovariateNames[column])];
        if (unused.Length > 0)
        {
            string names = string.Join(", ", unused.Take(5).Select(name => $"'{name}'"))
                + (unused.Length > 5 ? InvariantText.Of($" and {unused.Length - 5} more") : "");
            yield return $"Some training folds could not estimate the effect of {names}, as happens when a level is held "
                + $"out whole. "
                + "Those folds predict without it. A covariate that is also the group cannot help with new groups: leave it out.";
        }

        if (outcomes.Count(fold => !fold.Choice.Converged) is > 0 and int count)
        {
            yield return InvariantText.Of($"The fit stopped short of its tolerance in {count} of {outcomes.Length} outer folds.");
        }

        if (run.Groups.Length < 10)
        {
            yield return InvariantText.Of(
                $"The intervals rest on only {run.Groups.Length} independent groups or subjects, so they are rough.");
        }
    }

    private IEnumerable<string> TestWarnings(double[] permutedGains)
    {
        if (permutedGains.Count(double.IsNaN) is > 0 and int failed)
        {
            yield return InvariantText.Of($"No model could be fitted to {failed} of {permutedGains.Length} permutations. ")
                + "They count against the model, so the p-value is too large if anything.";
        }

        if (run.Pools is { } pools && pools.LogArrangements < Math.Log(permutedGains.Length))
        {
            yield return InvariantText.Of($"The groups allow only {Math.Exp(pools.LogArrangements):0} different permutations, ")
                + "so the p-value cannot be small.";
        }
    }
}
