using SymTensorFast.Data;
using SymTensorFast.Fitting;

namespace SymTensorFast.Selection;

/// <summary>Every fold of every repeat, numbered in one count.</summary>
internal sealed class FoldPlan
{
    private readonly int[][] _assignments;

    public FoldPlan(CheckedData data, int subjectsGiven, CrossValidationOptions options)
    {
        if (options.Repeats < 1)
        {
            throw new InputException(InputProblem.InvalidFolds, $"The number of repeats is {options.Repeats}. Give 1 or more.");
        }

        double[] response = data.Data.LeadingResponse();
        bool hasClasses = data.Data.HasIndicators || (options.Family == Family.Binomial && response.All(y => y is 0 or 1));
        int[]? strata = Labels(options.Strata, "strata") ?? (hasClasses ? [.. response.Select(y => (int)y)] : null);
        int[]? groups = Labels(options.Groups, "groups");
        Folds = options.Folds;
        _assignments = [.. Enumerable.Range(0, options.Repeats)
            .Select(repeat =>
                FoldAssignment.Assign(data.Data.Subjects, Folds, strata, groups, new SeededRandom(options.Seed, repeat)))];

        int[]? Labels(IReadOnlyList<int>? labels, string name) => labels is null ? null
            : labels.Count == subjectsGiven ? [.. data.Kept.Select(subject => labels[subject])]
            : throw new InputException(
                InputProblem.SizeMismatch,
                $"The {name} have {labels.Count} labels for {subjectsGiven} subjects. Give one a subject.");
    }

    /// <summary>The folds of one repeat.</summary>
    public int Folds { get; }

    public int Count => Folds * _assignments.Length;

    /// <summary>The fold of each subject in the first repeat.</summary>
    public int[] FirstAssignment => _assignments[0];

    /// <summary>Both in rising order.</summary>
    public (int[] Training, int[] HeldOut) Split(int fold)
    {
        int[] assignment = _assignments[fold / Folds];
        int[] heldOut = new int[assignment.AsSpan().Count(fold % Folds)], training = new int[assignment.Length - heldOut.Length];
        for (int subject = 0, held = 0; subject < assignment.Length; subject++)
        {
            (assignment[subject] == fold % Folds ? ref heldOut[held++] : ref training[subject - held]) = subject;
        }

        return (training, heldOut);
    }
}
