
namespace SymTensorFast.IO.Tests;

public class JournalTests : FileTest
{
    private static readonly Dictionary<int, double[]> Results = new() { [4] = [0.1, NaN], [0] = [], [2] = [double.Epsilon] };

    [Fact]
    public void Results_come_back_exactly_and_only_for_their_own_fingerprint()
    {
        string path = WriteJournal();
        Assert.Equal(Results, Read(path, 1));
        Assert.Empty(Read(path, 2));
        Assert.Empty(Read(path, 1));
    }

    [Fact]
    public void A_file_cut_or_damaged_anywhere_gives_only_sound_results_and_takes_more()
    {
        byte[] whole = File.ReadAllBytes(WriteJournal());
        for (int at = 0; at < whole.Length; at++)
        {
            byte[][] variants = [whole[..at], [.. whole[..at], (byte)~whole[at], .. whole[(at + 1)..]]];
            foreach (string path in variants.Take(at > whole.IndexOf((byte)'\n') ? 2 : 1)
                .Select(bytes => Write("damaged", bytes)))
            {
                int sound;
                using (var journal = new FileJournal(path))
                {
                    IReadOnlyDictionary<int, double[]> kept = journal.Open([1]);
                    Assert.All(kept, result => Assert.Equal(Results[result.Key], result.Value));
                    Assert.InRange(sound = kept.Count, at == whole.Length - 1 ? 2 : 0, 2);
                    journal.Append(9, [9]);
                }

                Assert.Equal(sound + 1, Read(path, 1).Count);
            }
        }
    }

    [Fact]
    public void A_journal_in_use_or_another_file_is_refused()
    {
        using var first = new FileJournal(At("journal"));
        first.Open([1]);
        Refused(() => Read(At("journal"), 1), "journal", "other run");
        Refused(() => Read(Write("notes.txt", "keep"), 1), "notes.txt", "not a journal");
        Assert.Equal("keep", File.ReadAllText(At("notes.txt")));
    }

    [Fact]
    public void An_interrupted_evaluation_resumes_and_then_removes_its_journal()
    {
        using var stack = SymmetricStack.FromDense([.. RandomValues(40, 1).SelectMany(value => Edges(value))], 40, 3);
        var data = new Dataset(stack, RandomValues(40, 2));
        var options = new EvaluationOptions { Permutations = 3, Tuning = new() { Rank = 1, MaxThreads = 1 } };
        using var stop = new CancellationTokenSource();
        var halfWay = new Observer(share =>
        {
            if (share >= 0.5)
            {
                stop.Cancel();
            }
        });
        Assert.Throws<OperationCanceledException>(() => Resumable.Evaluate(data, options, At("journal"), halfWay, stop.Token));

        List<double> shares = [];
        EvaluationResult resumed = Resumable.Evaluate(data, options, At("journal"), new Observer(shares.Add), Token);

        Assert.Equal(0.5, shares[0]);
        Assert.Equal(NestedCrossValidation.Evaluate(data, options, cancellation: Token).PermutedGains, resumed.PermutedGains);
        Assert.False(File.Exists(At("journal")));
    }

    private static IReadOnlyDictionary<int, double[]> Read(string path, byte fingerprint)
    {
        using var journal = new FileJournal(path);
        return journal.Open([fingerprint]);
    }

    private string WriteJournal()
    {
        using var journal = new FileJournal(At("journal"));
        journal.Open([1]);
        foreach ((int task, double[] result) in Results)
        {
            journal.Append(task, result);
        }

        return At("journal");
    }

    private sealed class Observer(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
