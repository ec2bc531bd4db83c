using System.Runtime.InteropServices;

namespace SymTensorFast.CApi;

/// <summary>stf_summary.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Summary(
    int Regions, int Covariates, int Outputs, int Rank, int Components, int Converged,
    double Penalty, double Shrinkage, double Objective, double Stationarity, double HeldOutError);

/// <summary>What an stf_model stands for.</summary>
internal sealed class FittedModel(FitResult<RegressionModel> fit, int rank, double heldOutError)
{
    public RegressionModel Model => fit.Model;

    /// <summary>One an output.</summary>
    public SymmetricModel[] Parts { get; } = fit.Model is JointModel joint ? [.. joint.Parts] : [(SymmetricModel)fit.Model];

    public byte[] Warnings { get; } = Boundary.Pinned(string.Join('\n', fit.Warnings));

    public Summary Summary => new(
        Parts[0].Regions, Parts[0].CovariateEffects.Length, Parts.Length, rank, Parts[0].Weights.Length, fit.Converged ? 1 : 0,
        Model.Penalty, Model.Shrinkage, fit.Objective, fit.Stationarity, heldOutError);
}
