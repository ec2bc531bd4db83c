using System.Collections.Immutable;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Measures;
using SymTensorFast.Models;
using SymTensorFast.Transforms;

namespace SymTensorFast;

/// <summary>A fitted model of any method and family.</summary>
/// <remarks>
/// Immutable: any number of threads may share one. Prediction allocates nothing, unless it is in a tangent space.
/// </remarks>
public abstract class RegressionModel
{
    private protected const string Outranked =
        "The overload for double has the higher priority, so every call that it accepts goes to it.";

    private protected RegressionModel(ModelBasics basics) => Basics = basics;

    /// <summary>The distribution of the response.</summary>
    public Family Family => Basics.Family;

    /// <summary>The size of each axis of a subject's array.</summary>
    public ImmutableArray<int> Dimensions => Layout.Dimensions;

    /// <summary>The L1 penalty of the fit.</summary>
    public double Penalty => Basics.Penalty;

    /// <summary>The shrinkage of the fit.</summary>
    public double Shrinkage => Basics.Shrinkage;

    /// <summary>What the model puts each matrix through. Give it matrices as they were given to the fit.</summary>
    public Transform Transform => Basics.Transform.Kind;

    /// <summary>How many values are predicted for a subject.</summary>
    public abstract int Outputs { get; }

    internal ModelBasics Basics { get; }

    internal Layout Layout => Basics.Layout;

    internal ImmutableArray<double> TrainingMean => Basics.TrainingMean;

    internal TangentSpace? Tangent => Basics.Tangent;

    internal abstract int CovariateCount { get; }

    internal virtual Method Method => Method.Symmetric;

    /// <summary>The scores of a subject: one for each sub-network of each output. CP and Tucker models have none.</summary>
    internal virtual int ScoreCount => 0;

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
        RequireSizes(matrices, destination.Length, Outputs);
        int width = CovariateCount;
        SubjectValues.Require(covariates, matrices.Subjects, width, "covariates");
        SubjectValues.Require(offset, matrices.Subjects, offset.IsEmpty ? 0 : 1, "offset");
        using PackedStorage.Lease lease = matrices.Storage.Acquire();
        using var rows = new ModelRows(Basics);
        for (int i = 0; i < matrices.Subjects; i++)
        {
            PredictRow(
                rows.Read(matrices, i),
                covariates.Slice(i * width, width),
                offset.IsEmpty ? 0 : offset[i],
                destination.Slice(i * Outputs, Outputs));
        }
    }

    /// <inheritdoc cref="Predict(TensorStack, ReadOnlySpan{double}, Span{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    [SuppressMessage("ApiDesign", "RS0026", Justification = Outranked)]
    public void Predict(
        TensorStack matrices, ReadOnlySpan<float> covariates, Span<float> destination, ReadOnlySpan<float> offset = default)
    {
        using AlignedScratch wideCovariates = Widen(covariates);
        using AlignedScratch wideOffset = Widen(offset);
        using var predicted = new AlignedScratch(destination.Length);
        Predict(matrices, wideCovariates.Span, predicted.Span, wideOffset.Span);
        TensorPrimitives.ConvertTruncating<double, float>(predicted.Span, destination);
    }

    /// <summary>Where the response of 90% of new subjects lies, judged by the held-out residuals of cross-validation.</summary>
    /// <param name="predicted">What this model predicted for the subject.</param>
    /// <param name="output">Which of several responses, from 0.</param>
    /// <returns>Null unless the response is continuous, and the model was cross-validated on 19 subjects or more.</returns>
    public (double Lower, double Upper)? PredictionInterval(double predicted, int output = 0)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)output, (uint)Outputs, nameof(output));
        return Basics.Interval?.Around(Family, predicted, output);
    }

    /// <summary>Row-major, <see cref="ScoreCount"/> values a subject, output by output.</summary>
    internal double[] ScoreAll(TensorStack matrices)
    {
        double[] scores = new double[matrices.Subjects * ScoreCount];
        WriteScores(matrices, scores);
        return scores;
    }

    /// <summary>The scores of a row such as <see cref="PredictRow"/> takes.</summary>
    internal virtual void ScoreRow(ReadOnlySpan<double> row, Span<double> destination) => Debug.Assert(destination.IsEmpty);

    /// <summary>This model, which was fitted to transformed matrices, for matrices as they were before.</summary>
    /// <param name="transform">What was given to <see cref="StackTransform.Apply"/>.</param>
    /// <param name="matrices">The stack that it took, or the one that it returned.</param>
    internal RegressionModel WithTransform(Transform transform, TensorStack matrices) =>
        With(Basics with { Transform = MatrixTransform.For(matrices, transform) });

    /// <summary>A model of the same type and coefficients.</summary>
    internal abstract RegressionModel With(ModelBasics basics);

    /// <summary>Predicts from a row in the model's layout that has been through its transform and tangent space.</summary>
    internal abstract void PredictRow(
        ReadOnlySpan<double> row, ReadOnlySpan<double> covariates, double offset, Span<double> destination);

    private protected static AlignedScratch Widen(ReadOnlySpan<float> values)
    {
        var wide = new AlignedScratch(values.Length);
        TensorPrimitives.ConvertTruncating(values, wide.Span);
        return wide;
    }

    private protected void WriteScores(TensorStack matrices, Span<double> destination)
    {
        int width = ScoreCount;
        RequireSizes(matrices, destination.Length, width);
        using PackedStorage.Lease lease = matrices.Storage.Acquire();
        using var rows = new ModelRows(Basics);
        for (int i = 0; i < matrices.Subjects; i++)
        {
            ScoreRow(rows.Read(matrices, i), destination.Slice(i * width, width));
        }
    }

    /// <summary>Checks a stack, and a destination that gets <paramref name="width"/> values a subject.</summary>
    private void RequireSizes(TensorStack matrices, int destinationLength, int width)
    {
        ArgumentNullException.ThrowIfNull(matrices);
        if (!matrices.Layout.Matches(Layout))
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"The model was fitted to {Kind(Layout)} arrays of {Layout}, and these are "
                + $"{Kind(matrices.Layout)} arrays of {matrices.Layout}. Give the same kind.");
        }

        if (destinationLength != (long)matrices.Subjects * width)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"The stack has {matrices.Subjects} subjects and each gets {width} value(s), "
                + $"but the destination holds {destinationLength}.");
        }

        static string Kind(Layout layout) => layout.IsSymmetric ? "symmetric" : "dense";
    }
}
