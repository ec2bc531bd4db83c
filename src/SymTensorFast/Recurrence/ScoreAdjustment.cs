using System.Numerics.Tensors;
using SymTensorFast.Problems;

namespace SymTensorFast.Recurrence;

/// <summary>Takes the mean and the covariates out of subjects' scores, by weighted least squares.</summary>
internal sealed class ScoreAdjustment
{
    private readonly CovariateBasis _basis;

    public ScoreAdjustment(Dataset data)
    {
        Weights = data.WeightShares();
        _basis = new CovariateBasis(data.Covariates, Weights);
    }

    /// <summary>One a subject, summing to 1.</summary>
    public double[] Weights { get; }

    /// <summary>What is left of one value a subject.</summary>
    public double[] Residuals(IEnumerable<double> scores)
    {
        double[] residuals = [.. scores];
        foreach (double[] column in _basis.Columns)
        {
            TensorPrimitives.MultiplyAdd(column, -MeanProduct(column, residuals), residuals, residuals);
        }

        return residuals;
    }

    /// <summary>For residuals, their covariance.</summary>
    public double MeanProduct(double[] left, double[] right)
    {
        double sum = 0;
        for (int subject = 0; subject < Weights.Length; subject++)
        {
            sum += Weights[subject] * left[subject] * right[subject];
        }

        return sum;
    }
}
