using SymTensorFast.Curvature;
using SymTensorFast.Execution;
using SymTensorFast.Losses;
using SymTensorFast.Measures;
using SymTensorFast.Solvers;

namespace SymTensorFast.Selection;

/// <summary>
/// The folds of a plan, each in the form that is fastest to fit. They last as long as the open scope of the arena.
/// </summary>
internal sealed class FoldSet : IDisposable
{
    /// <summary>With more folds than this, as in leave-one-out, keeping them all would take memory of the order of n².</summary>
    private const int MostKept = 64;

    private readonly FoldPlan _plan;
    private readonly TensorStack? _copy;
    private readonly Dataset _data;
    private readonly List<GramMatrix>? _grams;
    private readonly Fold?[] _kept;

    public FoldSet(Dataset data, Problem whole, FoldPlan plan, Shortcuts shortcuts, double tolerance, Worker worker)
    {
        (_data, Whole, _plan, _kept) = (data, whole, plan, new Fold?[plan.Count]);
        if (whole.Training.Tangent is not null)
        {
            // Each fold has matrices of its own, so there is nothing to share.
            return;
        }

        if (shortcuts.HasFlag(Shortcuts.Gram) && GramPays(tolerance))
        {
            _grams = [];
            for (int first = 0; first < Count; first += plan.Folds)
            {
                // Leaving nobody out, after the last fold, gives the matrix of the whole.
                int[][] blocks = [.. Enumerable.Range(first, plan.Folds).Select(fold => plan.Split(fold).HeldOut)];
                _grams.AddRange(
                    GramMatrix.LeavingOut(first + plan.Folds < Count ? blocks : [.. blocks, []], whole.Training, worker));
            }

            Whole = whole.WithGram(_grams[^1], worker);
        }
        else if (shortcuts.HasFlag(Shortcuts.SingleCopy) && SingleCopy.TryCreate(whole.Training, tolerance, worker) is { } copy)
        {
            (_copy, _data, Whole) = (copy.Stack, data.With(copy.Stack), whole with { Training = copy });
        }
    }

    /// <summary>All the subjects, in the same form. It is good for finding factors, and not for the last digits.</summary>
    public Problem Whole { get; }

    public int Count => _plan.Count;

    /// <summary>Whether a fold is built only once.</summary>
    public bool AreKept => Count <= MostKept;

    /// <summary>Two threads must not be the first to ask for the same fold.</summary>
    public Fold Get(int index, Worker worker)
    {
        if (_kept[index] is { } kept)
        {
            return kept;
        }

        (int[] subjects, int[] heldOut) = _plan.Split(index);
        SymmetricStack? tangents = Whole.Training.Tangent is null ? null : TangentsFrom(subjects, worker);
        Dataset data = tangents is null ? _data : _data.With(tangents);
        var problem = new Problem(
            TrainingSet.Of(data.Select(subjects), Whole.Training.Outcome.Likelihood, worker),
            new CurvatureSample(Whole.Sample.Panels, subject => Array.BinarySearch(subjects, subject)));
        var fold = new Fold(_grams is null ? problem : problem.WithGram(_grams[index], worker), data.Select(heldOut), tangents);
        _kept[index] = AreKept ? fold : null;
        return fold;
    }

    /// <summary>Call when done with a fold for now.</summary>
    public void Release(Fold fold)
    {
        if (!AreKept)
        {
            fold.Dispose();
        }
    }

    public void Dispose()
    {
        _copy?.Dispose();
        Array.ForEach(_kept, fold => fold?.Dispose());
    }

    /// <summary>Every subject, in the tangent space of the training subjects alone.</summary>
    private SymmetricStack TangentsFrom(int[] training, Worker worker)
    {
        var covariances = (SymmetricStack)_data.Matrices;
        return TangentSpace.Learn(covariances.Select(training), worker).Transform(covariances, worker);
    }

    /// <summary>
    /// Forming the matrices costs about one pass for every 20 entries of a subject, and a run takes some hundreds.
    /// </summary>
    private bool GramPays(double tolerance)
    {
        TensorStack stack = Whole.Training.Stack;
        int entries = stack.Layout.Length;
        long allowed = Math.Max(200L << 20, stack.Subjects * stack.Storage.RowBytes / 5);
        return Whole.Training.Outcome is { IsGaussian: true, Outputs: 1 } && AreKept && tolerance >= 0.01
            && entries <= 8000 && stack.Subjects >= 2 * entries && (Count + 1) * GramMatrix.Bytes(stack.Layout) <= allowed
            && !Enumerable.Range(0, stack.Subjects).Any(stack.IsIncomplete);
    }
}
