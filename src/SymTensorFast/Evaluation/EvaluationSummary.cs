using System.Numerics.Tensors;
using SymTensorFast.Execution;

namespace SymTensorFast.Evaluation;

/// <summary>Turns the results of an evaluation's tasks into metrics, a p-value and warnings.</summary>
internal sealed class EvaluationSummary(EvaluationJob run, FoldOutcome[] outcomes)
{
    private readonly int[][] _heldOut = [.. outcomes.Select((_, fold) => run.Plan.Split(fold).HeldOut)];

    public static EvaluationResult Of(EvaluationJob run, double[][] results, Worker worker)
    {
        FoldOutcome[] outcomes = Array.ConvertAll(results[..run.Plan.Count], FoldOutcome.FromNumbers);
        double[] permutedGains = [.. results.Skip(run.Plan.Count).Chunk(run.Plan.Count).Select(Gain)];
        return new EvaluationSummary(run, outcomes).Summarise(permutedGains, worker);
    }

    /// <summary>NaN if a fold could not be fitted.</summary>
    private static double Gain(double[][] folds) =>
        folds.Any(fold => fold.Length == 0) ? double.NaN : 1 - (folds.Sum(fold => fold[0]) / folds.Sum(fold => fold[1]));

    private EvaluationResult Summarise(double[] permutedGains, Worker worker)
    {
        int[][] folds = BySubject<int>(1, fold => [.. _heldOut[fold].Select(_ => fold)]);
        var scoring = new HeldOutScoring(run.Data, run.Tuning, BySubject(run.Data.ResponseCount, TrainingMeans), folds);
        Performance model = Score(Contender.Model);
        Performance covariatesOnly = Score(Contender.CovariatesOnly);
        double gain = 1 - (model.Score(Metric.Deviance).Value / covariatesOnly.Score(Metric.Deviance).Value);
        return new EvaluationResult(model, Score(Contender.Ridge), covariatesOnly)
        {
            Lasso = run.Options.Baselines.HasFlag(Baselines.Lasso) ? Score(Contender.Lasso) : null,
            Cpm = run.Options.Baselines.HasFlag(Baselines.Cpm) ? Score(Contender.Cpm) : null,
            ByLevel = run.Options.Levels is { } levels ? [.. scoring.ByLevel(levels, Predictions(Contender.Model), worker)] : [],
            Folds = [.. folds.SelectMany(repeat => repeat)],
            Outcomes = outcomes,
            Gain = gain,
            PermutedGains = permutedGains,
            PValue = PermutationTest.PValue(gain, permutedGains),
            Warnings = [.. run.Warnings, .. FoldWarnings(), .. TestWarnings(permutedGains)],
        };

        Performance Score(Contender contender)
        {
            double[][] predictions = Predictions(contender);
            return new Performance(
                [.. predictions.SelectMany(repeat => repeat)],
                [.. outcomes.Zip(_heldOut, (outcome, subjects) => Error(subjects, outcome[contender]))],
                outcomes.Average(outcome => outcome[contender].Edges),
                scoring.Sample(predictions, worker));
        }
    }

    private double Error(int[] subjects, FoldPrediction prediction) =>
        Scorecard.Deviance(run.Tuning.Family, run.Data.Select(subjects), prediction.Values);

    private double[][] Predictions(Contender contender) =>
        BySubject(run.Data.ResponseCount, fold => outcomes[fold][contender].Values);

    /// <summary>What a model of the mean alone predicts for a fold.</summary>
    private double[] TrainingMeans(int fold)
    {
        Dataset training = run.Data.Select(run.Plan.Split(fold).Training);
        double[] shares = training.WeightShares();
        double[] means = new double[training.ResponseCount];
        for (int output = 0; output < means.Length; output++)
        {
            means[output] = TensorPrimitives.Dot<double>(shares, training.ResponseColumn(output));
        }

        return [.. _heldOut[fold].SelectMany(_ => means)];
    }

    /// <summary>For each repeat, one row a subject, gathered from the rows of each fold.</summary>
    private T[][] BySubject<T>(int width, Func<int, T[]> rowsOf)
    {
        T[][] repeats = [.. Enumerable.Range(0, run.Options.Repeats).Select(_ => new T[run.Data.Subjects * width])];
        foreach ((int fold, int[] subjects) in _heldOut.Index())
        {
            T[] rows = rowsOf(fold);
            foreach ((int position, int subject) in subjects.Index())
            {
                Array.Copy(rows, position * width, repeats[fold / run.Plan.PerRepeat], subject * width, width);
            }
        }

        return repeats;
    }

    private IEnumerable<string> FoldWarnings()
    {
        string[] unused = [.. outcomes.SelectMany(fold => fold.UnusedCovariates)
            .Distinct().Order().Select(column => run.Data.CovariateNames[column])];
        if (unused.Length > 0)
        {
            string names = string.Join(", ", unused.Take(5).Select(name => $"'{name}'"))
                + (unused.Length > 5 ? InvariantText.Of($" and {unused.Length - 5} more") : "");
            yield return $"Some training folds could not estimate the effect of {names}, as happens when a level is held out "
                + "whole. Those folds predict without it: a column that names the sites cannot adjust for a new site.";
        }

        if (outcomes.Count(fold => !fold.Converged) is > 0 and int count)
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

        if (run.Nulls is { } nulls && nulls.LogArrangements < Math.Log(permutedGains.Length))
        {
            yield return InvariantText.Of($"The groups allow only {Math.Exp(nulls.LogArrangements):0} different permutations, ")
                + "so the p-value cannot be small.";
        }
    }
}
