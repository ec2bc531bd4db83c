using CsCheck;
using SymTensorFast.Data;
using SymTensorFast.Selection;

namespace SymTensorFast.Tests;

public class FoldAssignmentTests
{
    [Fact]
    public void Folds_and_strata_differ_by_one_subject_at_most() =>
        Gen.Select(Gen.Int[0, 3].Array[12, 90], Gen.Int[2, 12], Gen.Long).Sample(
            (strata, folds, seed) =>
            {
                int[] assigned = FoldAssignment.Assign(strata.Length, folds, strata, null, new SeededRandom(seed));
                Assert.InRange(Imbalance(assigned, folds), 0, 1);
                Assert.All(assigned.Zip(strata).GroupBy(pair => pair.Second, pair => pair.First), stratum =>
                    Assert.InRange(Imbalance(stratum, folds), 0, 1));
            },
            seed: "0000000000001",
            threads: 1);

    [Fact]
    public void Groups_stay_whole_and_no_fold_is_empty() =>
        Gen.Select(Gen.Int[0, 15].Array[40, 90], Gen.Int[2, 6], Gen.Long).Sample(
            (groups, folds, seed) =>
            {
                int[] assigned = FoldAssignment.Assign(groups.Length, folds, null, groups, new SeededRandom(seed));
                Assert.Equal(groups.Distinct().Count(), groups.Zip(assigned).Distinct().Count());
                Assert.Equal(folds, assigned.Distinct().Count());
                Assert.InRange(Imbalance(assigned, folds), 0, groups.CountBy(group => group).Max(pair => pair.Value));
            },
            seed: "0000000000001",
            threads: 1);

    [Fact]
    public void Groups_are_also_spread_by_class()
    {
        int[] groups = [.. Enumerable.Range(0, 100).Select(i => i / 2)],
            classes = [.. groups.Select(group => group < 10 ? 1 : 0)];
        int[] assigned = FoldAssignment.Assign(100, 5, classes, groups, new SeededRandom(3));
        Assert.Equal((0, 0), (Imbalance(assigned[..20], 5), Imbalance(assigned, 5)));
    }

    private static int Imbalance(IEnumerable<int> assigned, int folds)
    {
        int[] sizes = [.. Enumerable.Range(0, folds).Select(fold => assigned.Count(value => value == fold))];
        return sizes.Max() - sizes.Min();
    }
}
