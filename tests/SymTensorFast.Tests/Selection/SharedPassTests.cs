using SymTensorFast.Evaluation;
using SymTensorFast.Execution;
using SymTensorFast.Problems;

namespace SymTensorFast.Tests;

/// <summary>Whole searches whose models share every pass, against searches whose models share none.</summary>
[Trait("Category", "Fit")]
public class SharedPassTests
{
    private static readonly CrossValidationOptions Apart = new()
    {
        Rank = 2,
        MaxThreads = 1,
        Shortcuts = Shortcuts.Rounding | Shortcuts.WorkingSets,
        LeastSharedLines = long.MaxValue,
    };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(Family.Gaussian, 5, false, 1)]
    [InlineData(Family.Gaussian, 7, true, 2)]
    [InlineData(Family.Binomial, 3, true, 6)]
    [InlineData(Family.Ordinal, 4, false, 3)]
    public void Sharing_changes_no_bit(Family family, int folds, bool sized, int threads)
    {
        Sample sample = Sample.Draw(family == Family.Ordinal ? Family.Binomial : family, 300).WithMissingRegions();
        Dataset data = sample.ToDataset();
        CrossValidationOptions options = Apart with { Family = family, Folds = folds, AutoSize = sized, ScoresRidge = true };

        Assert.Equal(
            Bits(TensorRegression.CrossValidate(data, options, null, Token)),
            Bits(TensorRegression.CrossValidate(data, options with { LeastSharedLines = 0, MaxThreads = threads }, null, Token)));
    }

    [Fact]
    public void The_final_fit_needs_no_panel_that_was_freed_before_it()
    {
        // There are more subjects than the curvature's sample holds, and each panel spans several pages.
        Dataset data = Sample.Draw(Family.Gaussian, 4500, regions: 22).ToDataset();
        CrossValidationOptions options = Apart with { Folds = 2, Sizes = [3, 4], Shrinkages = [0.03], Tolerance = 1e-3 };

        Assert.Equal(
            Bits(TensorRegression.CrossValidate(data, options, null, Token)),
            Bits(TensorRegression.CrossValidate(data, options with { LeastSharedLines = 0 }, null, Token)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Outcomes_that_share_passes_have_the_bits_of_each_alone_and_one_that_is_refused_stops_no_other(int threads)
    {
        Sample sample = Sample.Draw(Family.Gaussian, 200);
        Dataset all = sample.ToDataset();
        Dataset Mixed(int k) => all.With(response: [.. sample.Response.Select((y, i) => y + (k * Math.Sin(i * k) / 3))]);
        CrossValidationOptions options = Apart with { Folds = 3, Shrinkages = [0.03] };

        // The one event is held out by one fold, which then has nothing to fit.
        Dataset rare = all.With(response: [.. sample.Response.Select((_, i) => i == 0 ? 1.0 : 0)]);
        (Dataset Data, CrossValidationOptions Options)[] outcomes =
        [
            (Mixed(1), options),
            (rare, options with { Family = Family.Poisson }),
            (Mixed(2), options with { Seed = 5 }),
            (Mixed(3).Select([.. Enumerable.Range(0, 150)]), options),
            .. Enumerable.Range(4, 4).Select(k => (Mixed(k), options)),
        ];

        Attempt<TunedFit>[] fits = OutcomeFits.Run(
            all.Matrices,
            [.. outcomes.Select(own => (own.Data, own.Options with { LeastSharedLines = 0, MaxThreads = threads }))],
            null,
            Token);

        Assert.Equal(InputProblem.InvalidFolds, fits[1].Refusal.Problem);
        Assert.All(Enumerable.Range(0, outcomes.Length).Except([1]), index => Assert.Equal(
            Bits(TensorRegression.CrossValidate(outcomes[index].Data, outcomes[index].Options, null, Token)),
            Bits(fits[index].Value.Selection)));
    }

    [Fact]
    public void A_shelf_lends_its_panels_only_where_they_would_be_the_same()
    {
        using var worker = new Worker();
        using var shelf = new PanelShelf(threads: 1);
        Sample sample = Sample.Draw(Family.Gaussian, 60);
        Dataset all = sample.ToDataset();
        int[] order = [.. Enumerable.Range(0, 60)];
        SubjectPanels Lend(Dataset data, int[] subjects) =>
            shelf.TryLend(TrainingProblem.Checked(data, Family.Gaussian, worker), subjects, Token);

        SubjectPanels first = Lend(all, order);

        Assert.Same(first, Lend(all.With(response: [.. sample.Response.Reverse()]), order));
        Assert.Null(Lend(all, [.. order.Reverse()]));
        Assert.Null(Lend(all.Select([.. order.Reverse()]), order));
        Assert.Null(Lend(new Dataset(all.Matrices, sample.Response, weights: sample.WithWeightsAndOffset().Weights), order));
    }

    private static double[] Bits(CrossValidationResult<RegressionModel> result) =>
    [
        result.RidgeError ?? 0,
        result.Fit.Objective,
        .. result.FoldErrors.Select(cell => cell.Error),
        .. result.Model.LinearParts.SelectMany(part => part.ToCoefficients()),
    ];
}
