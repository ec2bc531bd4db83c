using System.Collections.Concurrent;
using SymTensorFast.Execution;

namespace SymTensorFast.Tests;

[Trait("Category", "Fit")]
public class ShardTests
{
    private const int Subjects = 8200;

    [Theory]
    [InlineData(2, Family.Binomial, false, (int)Shortcuts.All)]
    [InlineData(4, Family.Gaussian, true, (int)(Shortcuts.Rounding | Shortcuts.WorkingSets))]
    [InlineData(2, Family.Gaussian, false, (int)Shortcuts.None)]
    public async Task Ranks_that_each_hold_only_their_own_subjects_get_the_bits_of_one_process(
        int count, Family family, bool sized, int shortcuts)
    {
        Sample sample = Sample.Draw(family, Subjects, regions: 9).WithWeightsAndOffset().WithMissingRegions();
        var options = new CrossValidationOptions
        {
            Family = family,
            Rank = 2,
            Folds = 2,
            Sizes = sized ? [4] : null,
            Shrinkages = [0.03],
            MaxThreads = 1,
            Shortcuts = (Shortcuts)shortcuts,
            LeastSharedLines = sized ? 0 : long.MaxValue,
        };
        CancellationToken token = TestContext.Current.CancellationToken;
        var wires = new ConcurrentDictionary<(int, int), BlockingCollection<byte[]>>();
        double[] Bits(Dataset data)
        {
            var result = SymmetricRegression.CrossValidate(data, options, null, token);
            return [.. result.FoldErrors.Select(cell => cell.Error), .. result.Model.ToCoefficients(), result.Model.Intercept];
        }

        double[] AsRank(int rank)
        {
            bool IsOwn(int entry) => entry / sample.Size * count / Subjects == rank;
            Dataset data = (sample with { Matrices = [.. sample.Matrices.Select((x, e) => IsOwn(e) ? x : 1e9)] }).ToDataset();
            using var ranks = new ThreadRanks(rank, count, wires);
            data.Matrices.Blocks = data.Matrices.Blocks with { Ranks = ranks };
            return Bits(data);
        }

        double[][] shared = await Task.WhenAll(Enumerable.Range(0, count).Select(rank =>
            Task.Factory.StartNew(() => AsRank(rank), token, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

        double[] alone = Bits(sample.ToDataset());
        Assert.All(shared, bits => Assert.Equal(alone, bits));
    }

    private sealed class ThreadRanks(int rank, int count, ConcurrentDictionary<(int, int), BlockingCollection<byte[]>> wires)
        : Ranks(rank, count, threads: 2)
    {
        protected override void Trade(int partner, ReadOnlySpan<byte> own, Span<byte> theirs)
        {
            wires.GetOrAdd((Rank, partner), _ => []).Add([.. own]);
            Assert.True(wires.GetOrAdd((partner, Rank), _ => []).TryTake(out byte[] message, TimeSpan.FromMinutes(2)));
            Assert.Equal(theirs.Length, message.Length);
            message.CopyTo(theirs);
        }
    }
}
