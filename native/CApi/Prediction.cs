using System.Numerics.Tensors;
using SymTensorFast.Data;

namespace SymTensorFast.CApi;

/// <summary>What stf_apply writes.</summary>
internal enum Quantity
{
    Means,
    Linear,
    Scores,
    Intervals,
}

/// <summary>Applies a model to the caller's subjects.</summary>
internal static unsafe class Prediction
{
    public static void Write(FittedModel fitted, Subjects subjects, Quantity what, double* results, nuint resultsLength)
    {
        Summary summary = fitted.Summary;
        int count = Boundary.Count(subjects.Count, "subjects", least: 0);
        if (subjects.Regions != (nuint)summary.Regions)
        {
            throw new ArgumentException(
                $"The model has {summary.Regions} regions, and the subjects have {subjects.Regions}. Use the same atlas.");
        }

        subjects.RequireLengths((nuint)summary.Covariates);
        if (fitted.Saved.Coding.Offset is { } offset && subjects.OffsetLength != subjects.Count && what != Quantity.Scores)
        {
            throw new ArgumentException($"The model was fitted with the offset {offset}. Give each subject's offset.");
        }

        int width = what switch
        {
            Quantity.Means => summary.Outputs,
            Quantity.Linear => summary.Predictors,
            Quantity.Scores => summary.Predictors * summary.Components,
            _ => 2 * summary.Outputs,
        };
        Boundary.Require(results, resultsLength, (UInt128)subjects.Count * (uint)width, "The result");
        Span<double> destination = Boundary.Span(results, resultsLength, "The result");
        if (count == 0)
        {
            return;
        }

        if (what == Quantity.Means && fitted.Model is SymmetricModel single && CanReadInPlace(fitted, subjects))
        {
            PredictInPlace(single, subjects, destination);
        }
        else
        {
            ApplyToCopy(fitted, subjects, what, destination);
        }

        if (what is Quantity.Means or Quantity.Intervals && fitted.Saved.LogResponse)
        {
            TensorPrimitives.Exp(destination, destination);
        }
    }

    public static InputException OfSubject(int subject, InputException refusal) =>
        new(refusal.Problem, $"Subject {subject}: {refusal.Message}", refusal);

    /// <summary>Not if some diagonal must give way to the training one.</summary>
    private static bool CanReadInPlace(FittedModel fitted, Subjects subjects)
    {
        if (!subjects.AreWholeDoubles || fitted.Model.Outputs > 1)
        {
            return false;
        }

        if (!fitted.Saved.Preprocessing.ConstantDiagonal)
        {
            return true;
        }

        int regions = fitted.Summary.Regions;
        for (int subject = 0; subject < (int)subjects.Count; subject++)
        {
            ReadOnlySpan<double> matrix = subjects.Matrix<double>(subject);
            for (int region = 0; region < regions; region++)
            {
                double usual = fitted.Model.TrainingMean[Triangle.Index(region, region)];
                if (Math.Abs(matrix[region * (regions + 1)] - usual) > 1e-12 * Math.Abs(usual))
                {
                    return false;
                }
            }
        }

        return fitted.Model.Transform == Transform.None;
    }

    private static void PredictInPlace(SymmetricModel model, Subjects subjects, Span<double> destination)
    {
        int width = model.CovariateEffects.Length;
        ReadOnlySpan<double> covariates = subjects.CovariateValues;
        ReadOnlySpan<double> offset = subjects.OffsetValues;
        for (int subject = 0; subject < destination.Length; subject++)
        {
            try
            {
                destination[subject] = model.PredictOne(
                    subjects.Matrix<double>(subject),
                    covariates.Slice(subject * width, width),
                    offset.IsEmpty ? 0 : offset[subject]);
            }
            catch (InputException refusal)
            {
                throw OfSubject(subject, refusal);
            }
        }
    }

    private static void ApplyToCopy(FittedModel fitted, Subjects subjects, Quantity what, Span<double> destination)
    {
        using SymmetricStack stack = subjects.NewStack();
        subjects.StoreForPrediction(stack, fitted.Saved.Preprocessing.ConstantDiagonal);
        switch (what)
        {
            case Quantity.Means:
                fitted.Model.Predict(stack, subjects.CovariateValues, destination, subjects.OffsetValues);
                break;
            case Quantity.Scores:
                fitted.Model.ScoreAll(stack).CopyTo(destination);
                break;
            case Quantity.Linear:
                AddUp(fitted, subjects, fitted.Model.ScoreAll(stack), destination);
                break;
            default:
                double[] means = new double[destination.Length / 2];
                fitted.Model.Predict(stack, subjects.CovariateValues, means, subjects.OffsetValues);
                WriteIntervals(fitted.Model, means, destination);
                break;
        }
    }

    private static void WriteIntervals(RegressionModel model, double[] means, Span<double> destination)
    {
        for (int index = 0; index < means.Length; index++)
        {
            (double lower, double upper) = model.PredictionInterval(means[index], index % model.Outputs)
                ?? throw new ArgumentException("The model has no interval. Cross-validate a continuous response to get one.");
            destination[2 * index] = lower;
            destination[(2 * index) + 1] = upper;
        }
    }

    /// <summary>The linear predictors, from their terms.</summary>
    private static void AddUp(FittedModel fitted, Subjects subjects, ReadOnlySpan<double> scores, Span<double> destination)
    {
        int width = fitted.Summary.Covariates;
        int components = fitted.Summary.Components;
        ReadOnlySpan<double> covariates = subjects.CovariateValues;
        ReadOnlySpan<double> offset = subjects.OffsetValues;
        SubjectValues.Require(covariates, (int)subjects.Count, width, "covariates");
        SubjectValues.Require(offset, (int)subjects.Count, offset.IsEmpty ? 0 : 1, "offset");
        for (int index = 0; index < destination.Length; index++)
        {
            (int subject, int output) = Math.DivRem(index, fitted.Parts.Length);
            SymmetricModel part = fitted.Parts[output];
            destination[index] = part.Intercept
                + (offset.IsEmpty ? 0 : offset[subject])
                + TensorPrimitives.Dot(part.CovariateEffects.AsSpan(), covariates.Slice(subject * width, width))
                + TensorPrimitives.Sum(scores.Slice(index * components, components));
        }
    }
}
