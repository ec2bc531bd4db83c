using System.Collections.Immutable;
using SymTensorFast.Families;
using SymTensorFast.Models;

namespace SymTensorFast;

/// <summary>Several Gaussian responses, or the classes of a multinomial one, that share their sub-networks.</summary>
public sealed class JointModel : RegressionModel
{
    private readonly Likelihood _likelihood;
    private readonly ImmutableArray<ImmutableArray<double>> _weights;

    /// <summary>The weights have a row for each component and a column for each output.</summary>
    internal JointModel(
        ModelBasics basics, Effects[] effects, ImmutableArray<ImmutableArray<double>> weights,
        ImmutableArray<ImmutableArray<double>> factors)
        : base(basics)
    {
        _likelihood = Likelihood.Of(basics.Family);
        _weights = weights;
        ModelBasics linear = basics with { Family = Family.Gaussian, Interval = null };
        Parts = [.. effects.Select(
            (own, output) => new SymmetricModel(linear, own, [.. weights.Select(row => row[output])], factors))];
    }

    /// <summary>
    /// Each output's linear predictor, as a Gaussian model. All have the same factors in the same order: that of the norm of a
    /// component's weights. The probabilities of classes are the softmax of these predictors.
    /// </summary>
    public ImmutableArray<SymmetricModel> Parts { get; }

    /// <inheritdoc/>
    public override int Outputs => Parts.Length;

    internal override int CovariateCount => Parts[0].CovariateCount;

    internal override int ScoreCount => Outputs * _weights.Length;

    internal override IReadOnlyList<TensorModel> LinearParts => Parts;

    internal override RegressionModel With(ModelBasics basics) =>
        new JointModel(basics, [.. Parts.Select(part => part.Effects)], _weights, Parts[0].Factors);

    internal override void ScoreRow(ReadOnlySpan<double> row, Span<double> destination)
    {
        int components = _weights.Length;
        for (int output = 0; output < Outputs; output++)
        {
            Parts[output].ScoreRow(row, destination.Slice(output * components, components));
        }
    }

    internal override void PredictRow(
        ReadOnlySpan<double> row, ReadOnlySpan<double> covariates, double offset, Span<double> destination)
    {
        for (int output = 0; output < Outputs; output++)
        {
            destination[output] = Parts[output].Linear(row, covariates, offset);
        }

        _likelihood.ToMeans(destination);
    }
}
