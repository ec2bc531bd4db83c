using System.Runtime.InteropServices;

namespace SymTensorFast.CApi;

/// <summary>stf_summary.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct Summary
{
    /// <summary>The size of the structure in the first version of the header.</summary>
    public const int FirstSize = (6 * sizeof(int)) + (5 * sizeof(double));

    public int Regions;
    public int Covariates;
    public int Outputs;
    public int Rank;
    public int Components;
    public int Converged;
    public double Penalty;
    public double Shrinkage;
    public double Objective;
    public double Stationarity;
    public double HeldOutError;
    public Family Family;
    public Transform Transform;
    public int Predictors;
    public int Iterations;

    /// <summary>What the model alone tells.</summary>
    public static Summary Of(RegressionModel model, SymmetricModel first) => new()
    {
        Regions = first.Regions,
        Covariates = first.CovariateEffects.Length,
        Outputs = model.Outputs,
        Rank = first.Weights.Length,
        Components = first.Weights.Length,
        Converged = -1,
        Penalty = model.Penalty,
        Shrinkage = model.Shrinkage,
        Objective = double.NaN,
        Stationarity = double.NaN,
        HeldOutError = double.NaN,
        Family = model.Family,
        Transform = model.Transform,
        Predictors = model.LinearParts.Count,
    };
}
