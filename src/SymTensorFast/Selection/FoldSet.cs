using System.Numerics.Tensors;
using SymTensorFast.Execution;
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

    /// <summary>Beyond this, forming Gram matrices takes longer than the passes over panels that they save.</summary>
    private const int MostGramEntries = 2500;

    /// <summary>The search reads only the copy, and from here the stack, the copy and its scratch are too much to hold.</summary>
    private const long LargeStackBytes = 2L << 30;

    private readonly List<GramMatrix>? _grams;
    private readonly PassScheduler? _scheduler;
    private readonly bool _mayShareCopy;
    private readonly TrainingProblem?[] _kept;
    private readonly int _mostAtOnce = int.MaxValue;

    public FoldSet(TrainingProblem problem, FoldPlan plan, CrossValidationOptions options, double tolerance, Worker worker)
    {
        Plan = plan;
        _mayShareCopy = options.Shelf is not null;
        Rule = new StoppingRule(tolerance, options.MaxIterations);
        _kept = new TrainingProblem?[plan.Count];
        Shares = Count == 1
            ? [1]
            : [.. Enumerable.Range(0, Count).Select(fold => plan.Split(fold).HeldOut.Sum(subject => problem.Weights[subject]))];
        TensorPrimitives.Divide(Shares, Shares.Sum(), Shares);

        // In the tangent space each fold has matrices of its own, so there is nothing to share, and only so many fit in memory.
        bool shares = problem.Tangent is null && tolerance >= 0.01;
        bool takesGram = shares && options.Shortcuts.HasFlag(Shortcuts.Gram) && GramPays(problem);
        bool rounds = shares && !takesGram && options.Shortcuts.HasFlag(Shortcuts.Rounding);
        if (problem.Tangent is not null)
        {
            _mostAtOnce = (int)Math.Clamp(
                options.SpareBytes / (problem.Subjects * problem.Stack.Storage.RowBytes), 1, int.MaxValue);
        }

        Exact = Rounding.WithPanels(
            problem, new Setting(options, options.RanksToTry[0], 0), rounds, plan.FirstAssignment, worker);
        Whole = (rounds ? Rounding.TryRound(Exact, worker) : null) ?? Exact;
        _scheduler = Whole.Rounded is null ? null : PassScheduler.TryCreate(problem.Stack, options.LeastSharedLines);

        if (Whole.Rounded is not null && problem.Subjects * problem.Stack.Storage.RowBytes >= LargeStackBytes)
        {
            problem.Stack.Storage.Rest();
        }

        if (takesGram)
        {
            _grams = Grams(worker);
            Whole = GramLoss.Attach(Exact, _grams[^1], worker);
        }
    }

    /// <summary>All the subjects, as given.</summary>
    public TrainingProblem Exact { get; }

    /// <summary>
    /// All the subjects, in the form of the folds. It is good for finding factors, and not for the last digits.
    /// </summary>
    public TrainingProblem Whole { get; }

    public FoldPlan Plan { get; }

    /// <summary>When a fit of a fold stops.</summary>
    public StoppingRule Rule { get; }

    public int Count => Plan.Count;

    /// <summary>Whether there are so few folds that a path may keep much of each.</summary>
    public bool AreFew => Count <= MostKept;

    /// <summary>Each fold's share of the held-out weight.</summary>
    private double[] Shares { get; }

    /// <summary>Makes some fits of the folds or of the whole, side by side as far as memory allows, and sharing passes.</summary>
    public T[] Together<T>(int count, Worker worker, Func<int, Worker, T> body)
    {
        var results = new T[count];
        if (_scheduler is not null && count > 1)
        {
            _scheduler.For(count, Run, worker);
        }
        else
        {
            worker.For(count, Run, _mostAtOnce);
        }

        return results;

        void Run(int index, Worker lane) => results[index] = body(index, lane);
    }

    /// <summary>Works on every fold.</summary>
    public T[] Map<T>(Worker worker, Func<int, TrainingProblem, Worker, T> body)
    {
        bool keeps = AreFew && Count <= _mostAtOnce;
        return Together(Count, worker, Run);

        T Run(int index, Worker lane)
        {
            using Arena.Scope scope = lane.Arena.Open();
            TrainingProblem fold = _kept[index] ?? Build(index, lane);
            using TrainingProblem? passing = keeps ? null : fold;
            _kept[index] = keeps ? fold : null;
            return body(index, fold, lane);
        }
    }

    /// <summary>Takes some steps in every fold. A fold's steps begin in order, and may overlap.</summary>
    public void ForEach(int steps, Worker worker, Action<int, int, TrainingProblem, Worker> body)
    {
        if (_scheduler is null && Count > 1 && Array.TrueForAll(_kept, fold => fold is not null))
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

    /// <summary>
    /// From now on only <see cref="Exact"/> is fitted. Its passes bring in the whole of a mapped store, so a large copy makes
    /// room, unless other outcomes have it too.
    /// </summary>
    public void Close()
    {
        if (_scheduler is not null && !_mayShareCopy)
        {
            Exact.Sample!.Panels.KeepOnly(Exact.Sample.Used);
        }
    }

    public Trial Pool(Setting setting, double penalty, FoldFit[] fits) =>
        new(setting, penalty, fits, Pool(fits.Select(fit => fit.Error)));

    /// <summary>The error of all held-out subjects, from that of each fold.</summary>
    public double Pool(IEnumerable<double> errors) => errors.Zip(Shares, (error, share) => error * share).Sum();

    public void Dispose()
    {
        _scheduler?.Dispose();
        foreach (TrainingProblem? fold in _kept.Where(fold => !ReferenceEquals(fold, Whole)))
        {
            fold?.Dispose();
        }
    }

    private TrainingProblem Build(int index, Worker worker)
    {
        if (Count == 1)
        {
            return Whole;
        }

        (int[] subjects, int[] others) = Plan.Split(index);
        Dataset training = Exact.Data.Select(subjects);
        Dataset heldOut = Exact.Data.Select(others);
        SubjectPanels panels = Exact.Sample!.Panels;
        var view = PanelView.Of(panels, subjects);
        TrainingProblem fold = Whole.Rounded is null
            ? TrainingProblem.Of(training, Exact.Likelihood, worker, tangent: Exact.Tangent is not null)
            : Rounding.Round(new TrainingProblem(training, Exact.Likelihood, worker.Arena), view, worker);
        fold = fold with
        {
            HeldOut = heldOut.With(fold.Tangent?.Transform((SymmetricStack)heldOut.Matrices, worker)),
            RoundedHeldOut = fold.Rounded is null ? null : PanelView.Of(panels, others),
            Sample = view.Sample(Exact.Sample.Used.Length),
        };
        return _grams is null ? fold : GramLoss.Attach(fold, _grams[index], worker);
    }

    /// <summary>One a fold, and then that of the whole.</summary>
    private List<GramMatrix> Grams(Worker worker)
    {
        List<GramMatrix> grams = [];
        for (int first = 0; first < Count; first += Plan.Folds)
        {
            int[][] blocks = [.. Enumerable.Range(first, Plan.Folds).Select(fold => Plan.Split(fold).HeldOut)];
            grams.AddRange(GramMatrix.LeavingOut(first + Plan.Folds < Count ? blocks : [.. blocks, []], Exact, worker));
        }

        return grams;
    }

    private bool GramPays(TrainingProblem problem)
    {
        TensorStack stack = problem.Stack;
        return problem is { Likelihood.IsQuadratic: true, Outputs: 1 }
            && Count is > 1 and <= MostKept
            && stack.Layout.Length <= MostGramEntries
            && stack.Subjects >= 4 * stack.Layout.Length
            && (Count + 1) * GramMatrix.Bytes(stack.Layout) <= 200L << 20
            && !Enumerable.Range(0, stack.Subjects).Any(stack.IsIncomplete);
    }
}
