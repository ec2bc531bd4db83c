using SymTensorFast.Execution;
using SymTensorFast.Jobs;

namespace SymTensorFast.Tests.Jobs;

public class JobRunnerTests
{
    [Fact]
    public void An_interrupted_job_resumes_with_the_tasks_that_were_left()
    {
        var journal = new MemoryJournal();
        using var worker = new Worker();
        Job failing = Squares(
            "a") with
        { Compute = (task, _) => task == 6 ? throw new OperationCanceledException() : [task * task] };
        Assert.Throws<OperationCanceledException>(() => new JobRunner(journal).Run(failing, worker));

        List<int> computed = [];
        var runner = new JobRunner(journal);
        double[][] results = runner.Run(Squares("a", computed), worker);

        Assert.Equal([6, 7, 8, 9], computed);
        Assert.Equal(6, runner.Resumed);
        Assert.Equal([0, 1, 4, 9, 16, 25, 36, 49, 64, 81], results.Select(result => result.Single()));
    }

    [Fact]
    public void A_changed_job_reuses_nothing()
    {
        var journal = new MemoryJournal();
        using var worker = new Worker { Threads = 3 };
        new JobRunner(journal).Run(Squares("a"), worker);
        var runner = new JobRunner(journal);
        runner.Run(Squares("b"), worker);
        Assert.Equal(0, runner.Resumed);
    }

    [Fact]
    public void The_fingerprint_sees_every_part_of_the_data()
    {
        double[] values = [1, 2, 2, 1, 1, 3, 3, 1];
        using var stack = SymmetricStack.FromDense(values, 2, 2);
        using var other = SymmetricStack.FromDense([.. values[..7], 1.5], 2, 2);
        Dataset[] variants =
        [
            new(stack, [1, 2]), new(other, [1, 2]), new(stack.Select([1, 0]), [1, 2]), new(stack, [1, 3]),
            new(stack, [1, 2], covariates: [1, 2]), new(stack, [1, 2], weights: [1, 2]), new(stack, [1, 2], offset: [1, 2]),
        ];

        Assert.Distinct(variants.Select(Hash));
        Assert.Equal(Hash(variants[0]), Hash(new Dataset(stack.Select([0, 1]), [1, 2])));

        static string Hash(Dataset data) =>
            Convert.ToHexString(Fingerprint.Of(print => print.Add(data)));
    }

    private static Job Squares(string setting, List<int> computed = null) => new(
        10,
        (task, _) =>
        {
            computed?.Add(task);
            return [task * task];
        },
        print => print.Add(setting));
}
