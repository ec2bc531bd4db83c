using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Problems;
using SymTensorFast.Selection;

namespace SymTensorFast.Tests;

/// <summary>Nothing of a fold's held-out subjects may move its models.</summary>
[Trait("Category", "Fit")]
public sealed class LeakTests : IDisposable
{
    private const int Subjects = 330;

    private readonly Worker _worker = new() { Threads = 2 };
    private readonly int[] _folds = [.. Enumerable.Range(0, Subjects).Select(i => i % 3)];

    public void Dispose() => _worker.Dispose();

    [Theory]
    [InlineData(Family.Gaussian, (int)Shortcuts.All, false)]
    [InlineData(Family.Gaussian, (int)(Shortcuts.Rounding | Shortcuts.WorkingSets), false)]
    [InlineData(Family.Gaussian, (int)(Shortcuts.Rounding | Shortcuts.WorkingSets), true)]
    [InlineData(Family.Binomial, (int)Shortcuts.All, true)]
    public void A_folds_models_keep_their_bits_when_its_held_out_responses_change(Family family, int shortcuts, bool sized)
    {
        Sample sample = Sample.Draw(family, Subjects);
        double Changed(double y, int subject) => _folds[subject] == 0 && subject < 30 ? sample.Response[subject + 30] : y;
        Sample changed = sample with { Response = [.. sample.Response.Select(Changed)] };
        var options = new CrossValidationOptions
        {
            Family = family,
            Rank = 2,
            AutoSize = sized,
            Folds = 3,
            GivenFolds = [_folds],
            Shortcuts = (Shortcuts)shortcuts,
            LeastSharedLines = 0,
        };

        Dictionary<(Setting, double), FoldFit[]> before = Fits(sample, options);
        Dictionary<(Setting, double), FoldFit[]> after = Fits(changed, options);

        (Setting, double)[] common = [.. before.Keys.Intersect(after.Keys).Where(key => before[key][0].NonZeros > 0)];
        Assert.InRange(common.Length, 3, 1000);
        Assert.All(common, key => Assert.Equal(before[key][0].Predictors, after[key][0].Predictors));
        Assert.All(common, key => Assert.NotEqual(before[key][1].Predictors, after[key][1].Predictors));
    }

    [Fact]
    public void Held_out_matrices_never_move_a_folds_tangent_space()
    {
        double[] Reference(double scale, int fold)
        {
            using FoldSet folds = TangentFolds(scale, long.MaxValue);
            return folds.Map(_worker, (_, own, _) => own.Tangent.Reference.ToArray())[fold];
        }

        Assert.Equal(Reference(1, 0), Reference(3, 0));
        Assert.NotEqual(Reference(1, 1), Reference(3, 1));
    }

    [Fact]
    public void Tangent_folds_that_do_not_fit_in_memory_together_are_made_one_at_a_time()
    {
        using FoldSet folds = TangentFolds(1, spareBytes: 1);
        TensorStack last = null;

        folds.Map(_worker, (_, fold, _) =>
        {
            if (last is not null)
            {
                Assert.Throws<ObjectDisposedException>(() => last.CopyMatrixTo(0, new double[144]));
            }

            return last = fold.Stack;
        });

        Assert.NotNull(last);
    }

    /// <summary>The first fold's held-out matrices are scaled.</summary>
    private FoldSet TangentFolds(double scale, long spareBytes)
    {
        Sample sample = Sample.Draw(Family.Gaussian, Subjects);
        sample = sample with
        {
            Matrices = [.. sample.Matrices.Select((x, e) => (e % 144 % 13 == 0 ? 8 : x) * (_folds[e / 144] == 0 ? scale : 1))],
        };
        var options = new CrossValidationOptions { Tangent = true, Folds = 3, GivenFolds = [_folds], SpareBytes = spareBytes };
        var problem = TrainingProblem.Checked(sample.ToDataset(), Family.Gaussian, _worker, tangent: true);
        return new FoldSet(problem, new FoldPlan(problem, options), options, 0.1, _worker);
    }

    /// <summary>The penalties are a grid, whose top is the one thing that all responses decide; so here it is fixed.</summary>
    private Dictionary<(Setting, double), FoldFit[]> Fits(Sample sample, CrossValidationOptions options)
    {
        var problem = TrainingProblem.Checked(sample.ToDataset(), sample.Family, _worker);
        using var folds = new FoldSet(problem, new FoldPlan(problem, options), options, 0.15, _worker);
        var progress = new SearchProgress(null);
        Choice choice = options.HasSize
            ? new SizeSearch(options, folds, progress, _worker).Run()
            : new PenaltySearch(options, folds, progress, _worker).Run(largestPenalty: 0.1);
        return choice.Tried.ToDictionary(trial => (trial.Setting, trial.Penalty), trial => trial.Fits);
    }
}
