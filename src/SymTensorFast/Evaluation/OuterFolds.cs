using SymTensorFast.Problems;
using SymTensorFast.Selection;

namespace SymTensorFast.Evaluation;

/// <summary>The folds that are scored: drawn as the inner ones are, or as the user gave them.</summary>
internal sealed class OuterFolds
{
    private readonly FoldPlan? _drawn;

    /// <summary>Each subject's fold, from 0.</summary>
    private readonly int[] _given = [];

    public OuterFolds(TrainingProblem all, EvaluationOptions options)
    {
        if (options.FoldLabels is not { } labels)
        {
            // Whatever judges the settings inside a fold, these are folds.
            CrossValidationOptions outer =
                options.Tuning with { Criterion = default, Folds = options.Folds, Repeats = options.Repeats };
            _drawn = new FoldPlan(all, outer);
            PerRepeat = _drawn.Folds;
            return;
        }

        Labels.RequireOneEach(labels, all.Subjects, "folds");
        int[] distinct = [.. labels.Distinct().Order()];
        _given = [.. labels.Select(label => Array.BinarySearch(distinct, label))];
        PerRepeat = distinct.Length;
        RequireUsable(options);
    }

    public int PerRepeat { get; }

    public int Count => _drawn?.Count ?? PerRepeat;

    /// <summary>Both in rising order.</summary>
    public (int[] Training, int[] HeldOut) Split(int fold) =>
        _drawn?.Split(fold) ?? (Given(own => own != fold), Given(own => own == fold));

    /// <summary>Two subjects of one group that lie in different folds, if there are any.</summary>
    public static (int First, int Second)? FindDivided(IReadOnlyList<int> folds, IReadOnlyList<int>? groups)
    {
        foreach (int[] group in Labels.Members(groups, folds.Count))
        {
            if (Array.FindIndex(group, subject => folds[subject] != folds[group[0]]) is >= 0 and int member)
            {
                return (group[0], group[member]);
            }
        }

        return null;
    }

    private int[] Given(Func<int, bool> takes) => [.. Enumerable.Range(0, _given.Length).Where(i => takes(_given[i]))];

    private void RequireUsable(EvaluationOptions options)
    {
        if (PerRepeat < 2)
        {
            throw new InputException(InputProblem.InvalidFolds, $"Every subject is in the same fold. Give two folds or more.");
        }

        if (options.Repeats != 1)
        {
            throw new InputException(
                InputProblem.InvalidFolds, $"Folds that are given cannot be drawn anew. Leave out the repeats.");
        }

        if (FindDivided(_given, options.Tuning.Groups) is (int first, int second))
        {
            throw new InputException(
                InputProblem.InvalidFolds,
                $"Subjects {first} and {second} (counting from 0) are of one group but in different folds, so each would "
                + $"give the other away. Put them in one fold.");
        }
    }
}
