using SymTensorFast.Execution;

namespace SymTensorFast.Recurrence;

/// <summary>Fits pairs of halves, and averages how alike their models are.</summary>
internal sealed class AgreementRun(Halves halves, int pairs, IProgress<double>? progress)
{
    /// <summary>A half's pattern is as large as a matrix, so only this many pairs are held at once.</summary>
    private const int PairsAtOnce = 32;

    private readonly Lock _turn = new();
    private int _done;

    public AgreementResult Run(Worker worker)
    {
        List<(double Edges, double Pattern)> likenesses = [];
        int[] chosen = new int[halves.Regions];
        int stopped = 0;
        foreach (int[] batch in Enumerable.Range(0, 2 * pairs).Chunk(2 * PairsAtOnce))
        {
            var fitted = new HalfModel?[batch.Length];
            worker.For(batch.Length, (item, lane) => fitted[item] = Fit(batch[item], lane), halves.MostAtOnce);
            foreach (HalfModel?[] pair in fitted.Chunk(2))
            {
                if (pair is not [{ } first, { } second])
                {
                    continue;
                }

                likenesses.Add((first.EdgeKappa(second), first.PatternCorrelation(second)));
                stopped += pair.Count(half => !half!.Converged);
                foreach (int region in first.Regions.Concat(second.Regions))
                {
                    chosen[region]++;
                }
            }
        }

        if (likenesses is [])
        {
            throw new InputException(
                InputProblem.InsufficientData,
                $"No pair of halves of the subjects could be fitted. Add subjects, or leave out covariates.");
        }

        return new AgreementResult
        {
            Pairs = likenesses.Count,
            Edges = likenesses.Average(pair => pair.Edges),
            Pattern = likenesses.Average(pair => pair.Pattern),
            RegionFrequencies = [.. chosen.Select(count => count / (2.0 * likenesses.Count))],
            Warnings = [.. Warnings(likenesses.Count, stopped)],
        };
    }

    private HalfModel? Fit(int half, Worker worker)
    {
        Dataset subjects = halves.Subjects(half);
        HalfModel? model = halves.TryFit(subjects, worker) is { } fit ? HalfModel.Of(subjects, fit, worker) : null;
        lock (_turn)
        {
            progress?.Report(++_done / (2.0 * pairs));
        }

        return model;
    }

    private IEnumerable<string> Warnings(int fitted, int stopped)
    {
        if (fitted < pairs)
        {
            yield return InvariantText.Of(
                $"In {pairs - fitted} of {pairs} pairs, no model could be fitted to a half. The agreement is that of the rest.");
        }

        if (stopped > 0)
        {
            yield return InvariantText.Of($"The fit stopped short of its tolerance in {stopped} of {2 * fitted} halves.");
        }
    }
}
