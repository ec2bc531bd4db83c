using SymTensorFast.Calibration;

namespace SymTensorFast.Tests.Evaluation;

public class StabilityTests
{
    private static readonly FitOptions Sparse = new() { Rank = 1, Penalty = 0.6 };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void True_edges_are_selected_always_and_others_seldom()
    {
        using Cohort cohort = new Scenario { Signal = -2, Subjects = 200 }.Draw(1);
        StabilityResult result = StabilitySelection.Run(cohort.Data, Sparse, new() { Subsamples = 40 }, null, Token);

        Assert.Equal(40, result.Subsamples);
        Assert.All([result.Edge(0, 1), result.Edge(2, 0), result.Region(1)],
            found => Assert.Equal(new Stability(1, 1, -1), found));
        Assert.All([result.Edge(0, 4), result.Edge(3, 5), result.Region(4)], noise => Assert.InRange(noise.Frequency, 0, 0.3));
    }

    [Fact]
    public void Shares_are_counted_from_the_signs()
    {
        var result = new StabilityResult(3, [[1, 2, 4, 0, 0, 0], [1, -1, 1, 0, 0, 0], [1, 3, 9, 0, 0, 0], [-1, 0, 0, 0, 0, 0]]);
        Assert.Equal(new Stability(0.75, 2 / 3.0, 1), result.Edge(0, 1));
        Assert.Equal(new Stability(1, 0.5, 0), result.Region(0));
        Assert.Equal(new Stability(0, double.NaN, 0), result.Region(2));
    }

    [Fact]
    public void Groups_are_drawn_whole_on_any_number_of_threads()
    {
        // Two groups with opposite effects: a half is one group, so it always finds the edge, with its own sign.
        using Cohort cohort = new Scenario { Signal = 3, Subjects = 200 }.Draw(2);
        int[] groups = [.. Enumerable.Range(0, 200).Select(i => i % 2)];
        var data = new Dataset(cohort.Matrices, [.. cohort.Response.Zip(groups, (y, group) => group == 0 ? y : -y)]);
        Assert.All([1, 3], threads => Assert.Equal(
            new Stability(1, 0.5, 0),
            StabilitySelection.Run(
                data, Sparse with { MaxThreads = threads }, new() { Subsamples = 10, Groups = groups }, null, Token).Edge(0, 1)));
    }
}
