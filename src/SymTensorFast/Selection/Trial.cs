using MathNet.Numerics.Statistics;
using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Problems;
using SymTensorFast.Starts;

namespace SymTensorFast.Selection;

/// <summary>What one fold's fit gave.</summary>
internal sealed record FoldFit(double Error, WarmStart Factors, int NonZeros, bool Converged)
{
    /// <summary>The linear predictors of the held-out subjects, one row an output.</summary>
    public double[] Predictors { get; init; } = [];

    /// <summary>Scores a fitter where it stands.</summary>
    public static FoldFit Of(Fitter fitter, WarmStart factors, bool converged, Worker worker)
    {
        int nonZeros = fitter.Iterate.NonZeros;
        if (fitter.Problem.HeldOut is null)
        {
            return new FoldFit(Bic.Of(fitter), factors, nonZeros, converged);
        }

        FoldFit scored = Of(fitter.Problem, fitter.Coefficients, fitter.Effects, worker);
        return scored with { Factors = factors, NonZeros = nonZeros, Converged = converged };
    }

    /// <summary>Scores any model on a fold's held-out subjects.</summary>
    public static FoldFit Of(TrainingProblem fold, ReadOnlySpan<double> coefficients, FittedEffects effects, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        Span<double> predictors = Losses.Predictors.Of(fold.HeldOut!, fold, coefficients, effects, worker);
        double[] kept = [.. predictors];
        double error = Losses.Predictors.HeldOutError(fold, predictors, effects.Own, worker.Arena);
        return new FoldFit(error, WarmStart.Empty, NonZeros: 0, Converged: true) { Predictors = kept };
    }
}

/// <summary>One setting and penalty, fitted in every fold.</summary>
internal sealed record Trial(Setting Setting, double Penalty, FoldFit[] Fits, double Error)
{
    public double NonZeros => Fits.Average(fit => fit.NonZeros);

    /// <summary>Of the mean over one repeat's folds: of the error, or of its excess over that of another trial.</summary>
    public double StandardError(int foldsInRepeat, Trial? other = null) => Fits.Length == 1
        ? 0
        : Fits.Select((fit, fold) => fit.Error - (other?.Fits[fold].Error ?? 0)).StandardDeviation() / Math.Sqrt(foldsInRepeat);
}

/// <summary>What a search found.</summary>
internal sealed record Choice(Trial Chosen, IReadOnlyList<Trial> Tried, string[] Warnings)
{
    public IReadOnlyList<SizeError> SizeCurve { get; init; } = [];
}
