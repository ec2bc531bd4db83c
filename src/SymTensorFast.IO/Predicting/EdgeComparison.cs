using MathNet.Numerics.Statistics;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Notices new subjects whose edges are unlike those that a model was fitted to.</summary>
/// <param name="training">The training subjects' edges.</param>
/// <param name="undoesFisherZ">Whether the model takes correlations and their z alike.</param>
/// <param name="next">Gets every subject, unchanged.</param>
internal sealed class EdgeComparison(EdgeProfile training, bool undoesFisherZ, ISubjectSink next) : ISubjectSink
{
    /// <summary>A correlation, rounded or in single precision, stays below this.</summary>
    private const double LargestCorrelation = 1.001;

    private const string Advice =
        "The predictions may mean nothing: check that the measure, the units and the preprocessing are the same.";

    private readonly List<(int Position, EdgeSummary Edges)> _subjects = [];
    private Layout? _layout;

    private double TrainingSize => Math.Exp(training.LogSize.Centre);

    public void Start(Layout layout)
    {
        _layout = layout;
        _subjects.Clear();
        next.Start(layout);
    }

    public void Add(int position, ReadOnlySpan<double> packed)
    {
        next.Add(position, packed);
        EdgeSummary edges = EdgeSummary.Of(packed, _layout!);
        if (edges.IsUsable)
        {
            _subjects.Add((position, edges));
        }
    }

    /// <summary>About the subjects as a whole if they are unlike, else about any that stand far apart; else null.</summary>
    public string? Warning(Func<int, string> idOf)
    {
        if (_subjects.Count == 0)
        {
            return null;
        }

        EdgeSummary typical = Median(_subjects.Select(subject => subject.Edges));
        if (IsFar(typical, _subjects.Count, leastChange: 0.25) || LeavesRangeOfCorrelations(typical))
        {
            return $"These matrices are unlike the training data. {Compare(typical)} {Advice}";
        }

        var odd = _subjects.FindAll(subject => IsFar(subject.Edges, subjects: 1, leastChange: 2));
        if (odd.Count == 0)
        {
            return null;
        }

        string who = $"{Wording.Count(odd.Count, "subject")} ({Wording.List(odd.Select(subject => idOf(subject.Position)))})";
        string figures = Compare(Median(odd.Select(subject => subject.Edges)));
        return $"The matrix is unlike the training data in {who}. {figures} {Advice}";
    }

    private static EdgeSummary Median(IEnumerable<EdgeSummary> subjects)
    {
        EdgeSummary[] all = [.. subjects];
        return new EdgeSummary(
            all.Select(edges => edges.Mean).Median(),
            all.Select(edges => edges.Size).Median(),
            all.Select(edges => edges.Largest).Median());
    }

    /// <summary>Whether edges differ by more than sites and people do, and by enough to matter.</summary>
    /// <param name="edges">The median of some subjects.</param>
    /// <param name="subjects">How many: one may lie much further out than the middle of many.</param>
    /// <param name="leastChange">As a share of the edges' size.</param>
    private bool IsFar(EdgeSummary edges, int subjects, double leastChange)
    {
        double deviations = 2 + (4 / Math.Sqrt(subjects));
        double meanLimit = Math.Max(deviations * training.Mean.Deviation, leastChange * TrainingSize);
        double sizeLimit = Math.Max(deviations * training.LogSize.Deviation, Math.Log(1 + leastChange));
        return Math.Abs(edges.Mean - training.Mean.Centre) > meanLimit
            || Math.Abs(Math.Log(edges.Size) - training.LogSize.Centre) > sizeLimit;
    }

    /// <summary>Fisher z values are little larger than correlations on average, but pass 1.</summary>
    private bool LeavesRangeOfCorrelations(EdgeSummary edges) =>
        !undoesFisherZ
        && training.Largest <= LargestCorrelation
        && edges.Largest > Math.Max(LargestCorrelation, 1.1 * training.Largest);

    private string Compare(EdgeSummary edges) => InvariantText.Of(
        $"Their edges have a mean of {edges.Mean:G3} and a root mean square of {edges.Size:G3}, and reach {edges.Largest:G3}; "
        + $"in training these were {training.Mean.Centre:G3}, {TrainingSize:G3} and {training.Largest:G3}.");
}
