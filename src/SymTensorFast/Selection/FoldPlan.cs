using SymTensorFast.Data;
using SymTensorFast.Problems;

namespace SymTensorFast.Selection;

/// <summary>Every fold of every repeat, numbered in one count.</summary>
internal sealed class FoldPlan
{
    private readonly int[][] _assignments;

    public FoldPlan(TrainingProblem problem, CrossValidationOptions options)
    {
        if (options.Repeats < 1)
        {
            throw new InputException(InputProblem.InvalidFolds, $"The number of repeats is {options.Repeats}. Give 1 or more.");
        }

        double[] response = problem.Data.LeadingResponse();
        bool hasClasses = problem.Data.HasIndicators || (options.Family == Family.Binomial && response.All(y => y is 0 or 1));
        int[]? events = problem.Data.HasEvents ? [.. response.Select(time => EventTimes.IsEvent(time) ? 1 : 0)] : null;
        int[]? classes = hasClasses ? [.. response.Select(y => (int)y)] : events;
        int[]? strata = Kept(options.Strata, problem.IsKept, "strata") ?? classes;
        int[]? groups = Kept(options.Groups, problem.IsKept, "groups");
        if (options.Criterion == Criterion.Bic)
        {
            // One fold, which holds nobody out.
            Folds = 1;
            _assignments = [[.. Enumerable.Repeat(-1, problem.Subjects)]];
            return;
        }

        Folds = options.Folds;
        if (options.GivenFolds is { } given)
        {
            _assignments = Array.ConvertAll(given, labels => Kept(labels, problem.IsKept, "folds")!);
            return;
        }

        _assignments = new int[options.Repeats][];
        for (int repeat = 0; repeat < options.Repeats; repeat++)
        {
            _assignments[repeat] = FoldAssignment.Assign(
                problem.Subjects, Folds, strata, groups, new SeededRandom(options.Seed, repeat));
        }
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
        List<int> training = [];
        List<int> heldOut = [];
        for (int subject = 0; subject < assignment.Length; subject++)
        {
            List<int> side = assignment[subject] == fold % Folds ? heldOut : training;
            side.Add(subject);
        }

        return ([.. training], [.. heldOut]);
    }

    private static int[]? Kept(IReadOnlyList<int>? labels, bool[] isKept, string name)
    {
        if (labels is not null && labels.Count != isKept.Length)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"The {name} have {labels.Count} labels for {isKept.Length} subjects. Give one a subject.");
        }

        return labels?.Where((_, subject) => isKept[subject]).ToArray();
    }
}
