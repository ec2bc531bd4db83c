using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Losses;
using SymTensorFast.Problems;

namespace SymTensorFast.Tests;

/// <summary>Passes that are made together, against the same passes alone.</summary>
[Trait("Category", "Kernels")]
public sealed class TeamPassTests : IDisposable
{
    private const int Subjects = 700;

    private readonly Worker _worker = new() { Threads = 2 };
    private readonly Dataset _data = Sample.Draw(Family.Gaussian, Subjects, regions: 17).ToDataset();
    private readonly SubjectPanels _panels;

    public TeamPassTests() => _panels = new SubjectPanels(
        TrainingProblem.Checked(_data, Family.Gaussian, _worker), [.. Enumerable.Range(0, Subjects)], _worker);

    public void Dispose()
    {
        _worker.Dispose();
        _data.Matrices.Dispose();
    }

    [Theory]
    [InlineData(new[] { 0, 1 })]
    [InlineData(new[] { 3, 2, 5 })]
    [InlineData(new[] { 1, 2, 4, 6 })]
    [InlineData(new[] { 4, 0, 6, 3, 1 })]
    public void A_model_has_the_same_bits_in_any_company(int[] models)
    {
        double[][] together = new double[models.Length][];
        var batch = new Batch();
        batch.Begin(models.Length, (place, lane) => together[place] = Pass(models[place], lane));
        Fiber[] fibers = [.. models.Select(_ => new Fiber())];
        foreach (Fiber fiber in fibers)
        {
            fiber.Assign(batch);
            fiber.Resume(_worker);
        }

        new TeamPass().Run([.. fibers.Select(fiber => (PanelPass)fiber.Request)], _worker);
        foreach (Fiber fiber in fibers)
        {
            fiber.Resume(_worker);
            fiber.Dispose();
        }

        batch.End(CancellationToken.None);
        Assert.Equal(models.Select(model => Pass(model, _worker)), together);
        Assert.All(together, results => Assert.Contains(results, value => value != 0));
    }

    [Fact]
    public void Models_that_need_the_same_entries_are_served_by_one_read()
    {
        List<int> scored = [];
        using var scheduler = new PassScheduler(leastLines: 0);
        _worker.Threads = 1;

        scheduler.For(3, (model, lane) => Pass(0, lane, () => scored.Add(model)), _worker);

        // Apart, each model would score all its subjects before the next began.
        Assert.Equal([0, 1, 2], scored.Take(scored.Count / 3).Distinct().Order());
    }

    [Fact]
    public void Scheduling_a_pass_allocates_nothing()
    {
        using var scheduler = new PassScheduler(leastLines: 0);
        _worker.Threads = 1;
        long Allocated(int passes)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            scheduler.For(7, (model, lane) => Array.ForEach(new int[passes], _ => Pass(model, lane)), _worker);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        long Least(int passes) => Enumerable.Range(0, 3).Min(_ => Allocated(passes));

        Assert.Equal(Least(1), Least(12));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_failure_or_a_cancellation_leaves_no_item_halfway(bool cancels)
    {
        using var source = new CancellationTokenSource();
        using var scheduler = new PassScheduler(leastLines: 0);
        _worker.Cancellation = source.Token;
        int open = 0;
        void Item(int index, Worker lane)
        {
            Interlocked.Increment(ref open);
            try
            {
                Pass(0, lane);
                Pass(0, lane, index != 1 ? null : cancels ? source.Cancel : () => throw new FormatException());
                Pass(0, lane);
            }
            finally
            {
                Interlocked.Decrement(ref open);
            }
        }

        Exception error = Record.Exception(() => scheduler.For(2, (_, lane) => scheduler.For(4, Item, lane), _worker));

        Assert.IsType(cancels ? typeof(OperationCanceledException) : typeof(FormatException), error);
        Assert.Equal(0, open);
    }

    /// <summary>The predictors and the gradient of one of seven models, which differ in subjects, entries and scale.</summary>
    private double[] Pass(int model, Worker worker, Action onScore = null)
    {
        using Arena.Scope scope = worker.Arena.Open();
        Layout layout = _data.Matrices.Layout;
        int[] set = [.. Enumerable.Range(0, Subjects).Where(subject => subject / 150 != model && subject % 9 != model)];
        double scale = model == 6 ? double.NaN : Math.Pow(1e20, model - 2);
        double[] coefficients = [.. Enumerable.Range(0, layout.PaddedLength)
            .Select(entry => entry < layout.Length && entry % (model + 1) == 0 ? scale * Math.Sin(entry + model) : 0)];
        int[] entries = model % 2 == 0 ? [] : [.. Enumerable.Range(0, layout.Length).Where(entry => entry % 4 == model % 4)];
        double[] predictors = new double[set.Length];
        double[] gradient = new double[model == 5 ? 0 : layout.PaddedLength];
        new PanelPass(PanelView.Of(_panels, set), set.Length, layout, worker)
            .Run(coefficients, new Scorer(onScore), predictors, gradient, entries);
        return [.. predictors, .. gradient];
    }

    private sealed class Scorer(Action onScore) : IScorer
    {
        public double Score(int subject, double predictor)
        {
            onScore?.Invoke();
            return predictor * Math.Cos(subject);
        }
    }
}
