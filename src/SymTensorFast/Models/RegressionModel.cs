using System.Collections.Immutable;
using SymTensorFast.Data;
using SymTensorFast.Measures;
using SymTensorFast.Models;

namespace SymTensorFast;

/// <summary>A fitted model of any method and family.</summary>
/// <remarks>
/// Immutable: any number of threads may share one. Prediction allocates nothing, unless it is in a tangent space.
/// </remarks>
public abstract class RegressionModel
{
    private protected RegressionModel(ModelBasics basics) => Basics = basics;

    /// <summary>The distribution of the response.</summary>
    public Family Family => Basics.Family;

    /// <summary>The size of each axis of a subject's array.</summary>
    public ImmutableArray<int> Dimensions => Layout.Dimensions;

    /// <summary>The L1 penalty of the fit.</summary>
    public double Penalty => Basics.Penalty;

    /// <summary>The shrinkage of the fit.</summary>
    public double Shrinkage => Basics.Shrinkage;

    /// <summary>How many values are predicted for a subject.</summary>
    public abstract int Outputs { get; }

    internal ModelBasics Basics { get; }

    internal Layout Layout => Basics.Layout;

    internal ImmutableArray<double> TrainingMean => Basics.TrainingMean;

    internal TangentSpace? Tangent => Basics.Tangent;

    internal abstract int CovariateCount { get; }

    internal virtual Method Method => Method.Symmetric;

    /// <summary>One model an output, with that output's coefficients.</summary>
    internal abstract IReadOnlyList<TensorModel> LinearParts { get; }

    /// <summary>Writes each subject's expected response: for classes, a probability.</summary>
    /// <param name="matrices">
    /// The subjects, in the kind of stack that was fitted. A missing entry takes the training mean.
    /// </param>
    /// <param name="covariates">Row-major, one row a subject; empty if the model has none.</param>
    /// <param name="destination">Row-major, <see cref="Outputs"/> values a subject. It must not overlap the inputs.</param>
    /// <param name="offset">One value a subject, or empty.</param>
    /// <exception cref="InputException">A size differs from the model's, or a covariate or offset is not finite.</exception>
    public void Predict(
        TensorStack matrices, ReadOnlySpan<double> covariates, Span<double> destination, ReadOnlySpan<double> offset = default)
    {
        ArgumentNullException.ThrowIfNull(matrices);
        if (!matrices.Layout.Matches(Layout))
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"The model was fitted to {Kind(Layout)} arrays of {Layout}, and these are {Kind(matrices.Layout)} arrays of "
                + $"{matrices.Layout}. Give the same kind.");
        }

        if (destination.Length != (long)matrices.Subjects * Outputs)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"The stack has {matrices.Subjects} subjects and each gets {Outputs} value(s), but the destination holds "
                + $"{destination.Length}.");
        }

        int width = CovariateCount;
        SubjectValues.Require(covariates, matrices.Subjects, width, "covariates");
        SubjectValues.Require(offset, matrices.Subjects, offset.IsEmpty ? 0 : 1, "offset");
        using PackedStorage.Lease lease = matrices.Storage.Acquire();
        using var rows = new ModelRows(Basics, matrices.Precision == Precision.Single);
        for (int i = 0; i < matrices.Subjects; i++)
        {
            PredictRow(
                rows.Read(matrices, i), covariates.Slice(i * width, width), offset.IsEmpty ? 0 : offset[i],
                destination.Slice(i * Outputs, Outputs));
        }

        static string Kind(Layout layout) => layout.IsSymmetric ? "symmetric" : "dense";
    }

    /// <summary>Predicts from a row in the model's layout, which is already in its tangent space if it has one.</summary>
    internal abstract void PredictRow(
        ReadOnlySpan<double> row, ReadOnlySpan<double> covariates, double offset, Span<double> destination);
}
