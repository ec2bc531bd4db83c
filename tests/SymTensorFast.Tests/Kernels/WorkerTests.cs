using SymTensorFast.Execution;

namespace SymTensorFast.Tests;

public class WorkerTests
{
    [Fact]
    public void An_arena_that_fails_to_grow_never_hands_out_the_memory_that_it_freed()
    {
        using var arena = new Arena();
        using (arena.Open())
        {
            arena.Take<byte>(1 << 26);
        }

        // No machine has 2^47 bytes to give.
        Assert.Throws<OutOfMemoryException>(() => arena.TakeDirty<Huge>(int.MaxValue));

        // Freed memory of this size is unmapped, so writing to it would crash.
        Span<byte> again = arena.Take<byte>(1 << 26);
        again[^1] = 1;
        Assert.Equal(again.Length - 1, again.IndexOf((byte)1));
    }
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Nested_loops_run_every_item_within_the_thread_limit(int limit)
    {
        using var worker = new Worker { Threads = limit };
        int running = 0;
        int[][] seen = worker.Map(3, (_, outer) => outer.Map(20, (_, _) =>
        {
            int now = Interlocked.Increment(ref running);
            Thread.Sleep(1);
            Interlocked.Decrement(ref running);
            return now;
        }));
        Assert.All(seen.SelectMany(counts => counts), count => Assert.InRange(count, 1, limit));
    }

    [Fact]
    public void The_earliest_failure_is_the_one_thrown()
    {
        using var worker = new Worker { Threads = 4 };
        Exception error = Assert.Throws<InvalidOperationException>(() => worker.For(50, (item, _) =>
        {
            Thread.Sleep(item == 7 ? 20 : 0);
            if (item >= 7)
            {
                throw new InvalidOperationException(item == 7 ? "earliest" : "later");
            }
        }));
        Assert.Equal("earliest", error.Message);
    }

    [System.Runtime.InteropServices.StructLayout(System.Runtime.InteropServices.LayoutKind.Sequential, Size = 60_000)]
    private struct Huge;
}
