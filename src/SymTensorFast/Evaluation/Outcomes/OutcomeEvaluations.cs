using SymTensorFast.Execution;
using SymTensorFast.Jobs;

namespace SymTensorFast.Evaluation;

/// <summary>The evaluations of several outcomes as one job, which one journal holds and all ranks share.</summary>
internal sealed class OutcomeEvaluations
{
    /// <summary>Begins a refused task's result, and no other. The problem and the message follow.</summary>
    private const double Refused = double.NegativeInfinity;

    private readonly Attempt<EvaluationJob>[] _runs;

    /// <summary>Outcomes are neighbours within a fold, and further permutations only add to the end.</summary>
    private readonly (int Outcome, int Task)[] _tasks;

    private OutcomeEvaluations(Attempt<EvaluationJob>[] runs)
    {
        _runs = runs;
        _tasks =
        [
            .. from run in runs.Index()
               where run.Item.Refusal is null
               from task in Enumerable.Range(0, run.Item.Value.Job.Tasks)
               orderby Math.DivRem(task, run.Item.Value.Plan.Count)
               select (run.Index, task),
        ];
    }

    private IEnumerable<Job> Jobs => _runs.Where(run => run.Refusal is null).Select(run => run.Value.Job);

    /// <param name="stack">All subjects. Each outcome's matrices are a view of some.</param>
    /// <param name="outcomes">At least one, all with the same transform.</param>
    /// <param name="runner">Runs the tasks.</param>
    /// <param name="cancellation">Checked at every pass over the data.</param>
    public static Attempt<EvaluationResult>[] Run(
        TensorStack stack, IReadOnlyList<(Dataset Data, EvaluationOptions Options)> outcomes, JobRunner runner,
        CancellationToken cancellation)
    {
        CrossValidationOptions shared = outcomes[0].Options.Tuning;
        using var workspace = new Workspace();
        return workspace.Run(shared.MaxThreads, Evaluate, cancellation);

        Attempt<EvaluationResult>[] Evaluate(Worker worker)
        {
            using var stacks = new TransformedStacks(stack, shared.Transform, worker);
            Attempt<EvaluationJob>[] runs =
                [.. outcomes.Select(own => Attempt.Of(() => new EvaluationJob(own.Data, stacks, own.Options, worker)))];
            return new OutcomeEvaluations(runs).Run(runner, worker);
        }
    }

    private static EvaluationResult Summarise(EvaluationJob run, double[][] results, Worker worker) =>
        Array.Find(results, result => result is [Refused, ..]) is [_, double problem, .. double[] letters]
            ? throw new InputException((InputProblem)problem, $"{new string(Array.ConvertAll(letters, letter => (char)letter))}")
            : EvaluationSummary.Of(run, results, worker);

    private Attempt<EvaluationResult>[] Run(JobRunner runner, Worker worker)
    {
        var job = new Job(_tasks.Length, Compute, Describe)
        {
            MostAtOnce = Jobs.Select(own => own.MostAtOnce).DefaultIfEmpty(1).Min(),
        };
        ILookup<int, double[]> results =
            _tasks.Zip(runner.Run(job, worker)).ToLookup(pair => pair.First.Outcome, pair => pair.Second);
        return [.. _runs.Select((attempt, outcome) => attempt.Then(run => Summarise(run, [.. results[outcome]], worker)))];
    }

    private double[] Compute(int index, Worker worker)
    {
        (int outcome, int task) = _tasks[index];
        try
        {
            return _runs[outcome].Value.Job.Compute(task, worker);
        }
        catch (InputException refusal)
        {
            return [Refused, (int)refusal.Problem, .. refusal.Message.Select(letter => (double)letter)];
        }
    }

    private void Describe(Fingerprint print)
    {
        foreach (Job job in Jobs)
        {
            job.Describe(print);
        }
    }
}
