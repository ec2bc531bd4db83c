using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Fitting;
using SymTensorFast.Losses;
using SymTensorFast.Problems;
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
    private readonly TrainingProblem?[] _kept;

    public FoldSet(TrainingProblem whole, FoldPlan plan, CrossValidationOptions options, double tolerance, Worker worker)
    {
        _data = whole.Data;
        _plan = plan;
        _kept = new TrainingProblem?[plan.Count];
        Whole = whole;
        Rule = new StoppingRule(tolerance, options.MaxIterations);
        if (Count == 1)
        {
            Shares = [1];
            return;
        }

        Shares = [.. Enumerable.Range(0, Count).Select(fold => plan.Split(fold).HeldOut.Sum(subject => whole.Weights[subject]))];
        TensorPrimitives.Divide(Shares, Shares.Sum(), Shares);
        if (whole.Tangent is not null)
        {
            // Each fold has matrices of its own, so there is nothing to share, and only so many fit in memory.
            MostAtOnce = (int)Math.Clamp(options.SpareBytes / (whole.Subjects * whole.Stack.Storage.RowBytes), 1, int.MaxValue);
        }
        else if (options.Shortcuts.HasFlag(Shortcuts.Gram) && GramPays(tolerance))
        {
            _grams = [];
            for (int first = 0; first < Count; first += plan.Folds)
            {
                // Leaving nobody out, after the last fold, gives the matrix of the whole.
                int[][] blocks = [.. Enumerable.Range(first, plan.Folds).Select(fold => plan.Split(fold).HeldOut)];
                _grams.AddRange(GramMatrix.LeavingOut(first + plan.Folds < Count ? blocks : [.. blocks, []], whole, worker));
            }

            Whole = GramLoss.Attach(whole, _grams[^1], worker);
        }
        else if (options.Shortcuts.HasFlag(Shortcuts.SingleCopy) && SingleCopy.TryCreate(whole, tolerance, worker) is { } copy)
        {
            _copy = copy.Stack;
            _data = _data.With(copy.Stack);
            Whole = copy;
        }
    }

    /// <summary>All the subjects, in the same form. It is good for finding factors, and not for the last digits.</summary>
    public TrainingProblem Whole { get; }

    public FoldPlan Plan => _plan;

    /// <summary>When a fit of a fold stops.</summary>
    public StoppingRule Rule { get; }

    public int Count => _plan.Count;

    /// <summary>Each fold's share of the held-out weight.</summary>
    public double[] Shares { get; }

    /// <summary>Whether there are so few folds that a path may keep much of each.</summary>
    public bool AreFew => Count <= MostKept;

    /// <summary>Whether a fold is built only once.</summary>
    public bool AreKept => AreFew && Count <= MostAtOnce;

    private int MostAtOnce { get; } = int.MaxValue;

    /// <summary>Works on every fold, side by side as far as memory allows.</summary>
    public T[] Map<T>(Worker worker, Func<int, TrainingProblem, Worker, T> body)
    {
        if (Count == 1)
        {
            return [body(0, Whole, worker)];
        }

        var results = new T[Count];
        worker.For(Count, Run, MostAtOnce);
        return results;

        void Run(int index, Worker lane)
        {
            using Arena.Scope scope = lane.Arena.Open();
            TrainingProblem fold = _kept[index] ?? Build(index, lane);
            using TrainingProblem? passing = AreKept ? null : fold;
            _kept[index] = AreKept ? fold : null;
            results[index] = body(index, fold, lane);
        }
    }

    /// <summary>Takes some steps in every fold. A fold's steps begin in order, and may overlap.</summary>
    public void ForEach(int steps, Worker worker, Action<int, int, TrainingProblem, Worker> body)
    {
        if (Array.TrueForAll(_kept, fold => fold is not null))
        {
            // A task is one step, not all of a fold's, so that five folds keep two threads equally busy.
            worker.For(steps * Count, (task, lane) => body(task / Count, task % Count, _kept[task % Count]!, lane));
        }
        else if (steps > 0)
        {
            Map(worker, (index, fold, lane) =>
            {
                for (int step = 0; step < steps; step++)
                {
                    body(step, index, fold, lane);
                }

                return 0;
            });
        }
    }

    public Trial Pool(Setting setting, double penalty, FoldFit[] fits) => new(setting, penalty, fits, Pool(fits.Select(fit => fit.Error)));

    /// <summary>The error of all held-out subjects, from that of each fold.</summary>
    public double Pool(IEnumerable<double> errors) => errors.Zip(Shares, (error, share) => error * share).Sum();

    public void Dispose()
    {
        _copy?.Dispose();
        Array.ForEach(_kept, fold => fold?.Dispose());
    }

    private TrainingProblem Build(int index, Worker worker)
    {
        (int[] subjects, int[] others) = _plan.Split(index);
        var fold = TrainingProblem.Of(_data.Select(subjects), Whole.Likelihood, worker, tangent: Whole.Tangent is not null);
        Dataset heldOut = _data.Select(others);
        fold = fold with
        {
            HeldOut = heldOut.With(fold.Tangent?.Transform((SymmetricStack)heldOut.Matrices, worker)),
            Sample = Whole.Sample is null ? null : new(Whole.Sample.Panels, subject => Array.BinarySearch(subjects, subject)),
        };
        return _grams is null ? fold : GramLoss.Attach(fold, _grams[index], worker);
    }

    /// <summary>
    /// Forming the matrices costs about one pass for every 20 entries of a subject, and a run takes some hundreds.
    /// </summary>
    private bool GramPays(double tolerance)
    {
        TensorStack stack = Whole.Stack;
        int entries = stack.Layout.Length;
        long allowed = Math.Max(200L << 20, stack.Subjects * stack.Storage.RowBytes / 5);
        return Whole is { Likelihood.IsQuadratic: true, Outputs: 1 }
            && AreFew
            && tolerance >= 0.01
            && entries <= 8000
            && stack.Subjects >= 2 * entries
            && (Count + 1) * GramMatrix.Bytes(stack.Layout) <= allowed
            && !Enumerable.Range(0, stack.Subjects).Any(stack.IsIncomplete);
    }
}
