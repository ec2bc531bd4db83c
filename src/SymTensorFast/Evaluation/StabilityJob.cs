using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Jobs;
using SymTensorFast.Problems;
using SymTensorFast.Selection;

namespace SymTensorFast.Evaluation;

/// <summary>
/// Stability selection as tasks. Tasks 2k and 2k + 1 fit the two halves of one split, so every subject counts equally.
/// </summary>
internal sealed class StabilityJob
{
    private readonly TrainingProblem _all;
    private readonly FitOptions _fit;
    private readonly CrossValidationOptions _halves;

    public StabilityJob(Dataset data, FitOptions fit, StabilityOptions options, Worker worker)
    {
        _all = TrainingProblem.Checked(data, fit.Family, worker);
        _fit = fit;
        _halves = new() { Family = fit.Family, Folds = 2, Strata = options.Strata, Groups = options.Groups, Seed = fit.Seed };
        Half(0);
        Job = new Job(
            options.Subsamples,
            Refit,
            print => Learner.Describe(
                _halves, print.Add(nameof(StabilityJob)).Add(data).Add((fit with { MaxThreads = 0 }).ToString())))
        {
            MostAtOnce = MemoryBudget.FitsAtOnce(data),
        };
    }

    public Job Job { get; }

    private int Regions => _all.Regions;

    public StabilityResult Summarise(double[][] results)
    {
        int failed = results.Count(result => result.Length == 0), stopped = results.Count(result => result is [0, ..]);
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

        return new StabilityResult(
            Regions, results.Where(result => result.Length > 0).Select(Coefficients))
        { Warnings = warnings };
    }

    private int[] Half(int task)
    {
        long seed = (long)Streams.Of(_halves.Seed, Streams.Purpose.Subsample, task / 2).NextBits();
        return new FoldPlan(_all, _halves with { Seed = seed }).Split(task % 2).Training;
    }

    /// <summary>
    /// Whether the fit converged, then each component's weight and factor; nothing if the half cannot be fitted.
    /// </summary>
    private double[] Refit(int task, Worker worker)
    {
        FitResult<RegressionModel> fit;
        try
        {
            fit = TensorRegression.FitOn(worker, new Split(_all.Data, Half(task), []).Training, _fit);
        }
        catch (InputException)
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
