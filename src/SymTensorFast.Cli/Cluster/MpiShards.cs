using SymTensorFast.Execution;
using SymTensorFast.IO;
using SymTensorFast.Jobs;
using SymTensorFast.Native;

namespace SymTensorFast.Cli.Cluster;

/// <summary>The ranks of a fit that shares out the subjects of a store.</summary>
internal sealed class MpiShards(MpiLibrary mpi, int count, int threads) : Ranks(mpi.Rank, count, threads)
{
    /// <summary>Null where there is one process, or the subjects cannot be shared. A rank that is not needed retires.</summary>
    public static MpiShards? TryStart(Cohort cohort, ref CrossValidationOptions options, Invocation run)
    {
        if (run.Mpi is not { Size: > 1 } mpi)
        {
            return null;
        }

        TensorStack stack = cohort.Dataset.Matrices;
        bool isPlainStore = stack.Storage.ReleasesPages && options is { Transform: Transform.None, Tangent: false };
        int count = isPlainStore ? 1 << int.Log2(Math.Min(mpi.Size, stack.Blocks.Count)) : 1;
        if (mpi.Rank >= count)
        {
            throw new RankRetiredException();
        }

        if (count < mpi.Size)
        {
            run.Terminal.Warn([$"This fit uses {count} of the {mpi.Size} ranks. {(isPlainStore ? ForMoreRanks : ForAStore)}"]);
        }

        if (count == 1)
        {
            return null;
        }

        var shards = new MpiShards(mpi, count, run.Threads);
        shards.RequireAlike(cohort, run);

        // What memory allows decides the arithmetic, so all go by the first rank's.
        Span<long> spare = [mpi.Rank == 0 ? options.SpareBytes : 0];
        shards.Add(spare);
        options = options with { MaxThreads = 1, SpareBytes = spare[0] };
        stack.Blocks = stack.Blocks with { Ranks = shards };
        return shards;
    }

    private static string ForMoreRanks => "It takes a power of two, at most 64, with about 2,000 subjects or more for each.";

    private static string ForAStore =>
        "Only a store that needs no transform or tangent space can be shared out. Make one with pack, and any --transform.";

    protected override void Trade(int partner, ReadOnlySpan<byte> own, Span<byte> theirs) => mpi.Trade(partner, own, theirs);

    /// <summary>Ranks that differ would wait for each other for ever, or add up what does not belong together.</summary>
    private void RequireAlike(Cohort cohort, Invocation run)
    {
        Dataset data = cohort.Dataset;
        string arguments = string.Join(' ', run.Parsed.Tokens.Select(token => token.Value));
        byte[] own = Fingerprint.Of(print => print
            .Add(arguments)
            .Add($"{Kernels.Simd.Description} {LinearAlgebraInfo.Name} {data.Matrices.Layout} {data.Matrices.Precision}")
            .Add<double>(data.Response)
            .Add<double>(data.Covariates));
        byte[] theirs = new byte[own.Length];
        for (int distance = 1; distance < Count; distance *= 2)
        {
            Trade(Rank ^ distance, own, theirs);
            if (!own.AsSpan().SequenceEqual(theirs))
            {
                throw Refuse.Option(
                    $"Rank {Rank ^ distance} has other data, options, processor or libraries than rank {Rank}. "
                    + "Give every rank the same.");
            }
        }
    }
}
