using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Jobs;
using SymTensorFast.Recurrence;

namespace SymTensorFast.Evaluation;

/// <summary>
/// Stability selection as tasks. Tasks 2k and 2k + 1 fit the two halves of one split, so every subject counts equally.
/// </summary>
internal sealed class StabilityJob
{
    private readonly Halves _halves;

    public StabilityJob(Dataset data, FitOptions fit, int subsamples, Halves halves)
    {
        _halves = halves;
        Job = new Job(subsamples, Refit, Describe) { MostAtOnce = halves.MostAtOnce };

        void Describe(Fingerprint print)
        {
            print.Add(nameof(StabilityJob)).Add(data).Add((fit with { MaxThreads = 0 }).ToString());
            Learner.Describe(halves.Splitting, print);
        }
    }

    public Job Job { get; }

    private int Regions => _halves.Regions;

    public StabilityResult Summarise(double[][] results)
    {
        int failed = results.Count(result => result.Length == 0);
        int stopped = results.Count(result => result is [0, ..]);
        if (2 * failed > results.Length)
        {
            throw new InputException(
                InputProblem.InsufficientData,
                $"No model could be fitted to {failed} of {results.Length} halves of the subjects. "
                + $"Add subjects, or leave out covariates.");
        }

        List<string> warnings = [];
        if (failed > 0)
        {
            warnings.Add(
                InvariantText.Of(
                    $"No model could be fitted to {failed} of {results.Length} subsamples. The frequencies are of the rest."));
        }

        if (stopped > 0)
        {
            warnings.Add(
                InvariantText.Of($"The fit stopped short of its tolerance in {stopped} of {results.Length} subsamples."));
        }

        IEnumerable<double[]> refits = results.Where(result => result.Length > 0).Select(Coefficients);
        return new StabilityResult(Regions, refits) { Warnings = warnings };
    }

    /// <summary>
    /// Whether the fit converged, then each component's weight and factor; nothing if the half cannot be fitted.
    /// </summary>
    private double[] Refit(int task, Worker worker)
    {
        if (_halves.TryFit(_halves.Subjects(task), worker) is not { } fit)
        {
            return [];
        }

        var model = (SymmetricModel)fit.Model;
        return [fit.Converged ? 1 : 0, .. model.Weights.SelectMany((weight, r) => model.Factors[r].Prepend(weight))];
    }

    private double[] Coefficients(double[] result)
    {
        double[] packed = new double[Triangle.Length(Regions)];
        foreach (double[] component in result.Skip(1).Chunk(1 + Regions))
        {
            for (int region = 0; region < Regions; region++)
            {
                Span<double> row = packed.AsSpan(Triangle.Length(region), region + 1);
                TensorPrimitives.MultiplyAdd(component.AsSpan(1, region + 1), component[0] * component[1 + region], row, row);
            }
        }

        return packed;
    }
}
