using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Solvers;

namespace SymTensorFast.Starts;

/// <summary>Where a fit begins.</summary>
internal interface IStart
{
    /// <summary>Sets an iterate that has been reset. It need not evaluate it.</summary>
    void Place(ModelObjective objective, Iterate iterate, Arena arena);
}

/// <summary>
/// Saved parameters and then signs, which may come from other subjects; or none, for the model without components.
/// </summary>
internal sealed class WarmStart(double[] factors) : IStart
{
    public static WarmStart Empty { get; } = new([]);

    public static WarmStart At(Iterate iterate) => new([.. iterate.Parameters.Span, .. iterate.Signs.Span]);

    public void Place(ModelObjective objective, Iterate iterate, Arena arena)
    {
        if (factors.Length > 0)
        {
            factors.AsSpan(0, iterate.Parameters.Length).CopyTo(iterate.Parameters);
            factors.AsSpan(iterate.Parameters.Length).CopyTo(iterate.Signs);
        }
    }
}

/// <summary>The factors nearest an estimate of any rank, which is packed and not weighed.</summary>
internal sealed class EstimateStart(double[] estimate) : IStart
{
    public void Place(ModelObjective objective, Iterate iterate, Arena arena) => objective.Decompose(estimate, iterate, arena);
}
