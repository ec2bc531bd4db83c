using System.Numerics.Tensors;
using SymTensorFast.Curvature;
using SymTensorFast.Execution;
using SymTensorFast.Losses;
using SymTensorFast.Solvers;

namespace SymTensorFast.Terms;

/// <summary>What several outputs add to a <see cref="TermHessian"/>.</summary>
internal static class WeightCurvature
{
    /// <summary>
    /// A factor's entry moves the outputs along its component's weights, and a weight moves one output. This multiplies the
    /// features' products by those of the directions. For classes it takes every subject's curvature to have the mean shape.
    /// </summary>
    public static void Couple(
        TermObjective objective, Iterate iterate, ReadOnlySpan<int> variables, PaddedSquare matrix, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Factorisation shape = objective.Shape;
        int outputs = shape.Dimensions[0], terms = shape.Terms.Length, count = terms + outputs;
        Buffer<double> directions = arena.Take<double>(count * outputs), products = arena.TakeDirty<double>(count * count);
        Buffer<double> mean = MeanShape(objective.Loss.Training.Outcome, iterate.Predictors, arena),
            image = arena.TakeDirty<double>(outputs);
        for (int term = 0; term < terms; term++)
        {
            TensorPrimitives.Multiply(objective.Term(iterate, term)[0], iterate.Signs[term], directions.Row(term, outputs));
        }

        for (int output = 0; output < outputs; output++)
        {
            directions[((terms + output) * outputs) + output] = 1;
        }

        for (int i = 0; i < count; i++)
        {
            Kernels.Multilinear.ContractAxis(mean, directions.Row(i, outputs), 1, image);
            Kernels.Multilinear.ContractAxis(directions, image, 1, products.Row(i, count));
        }

        Span<int> kinds = arena.TakeDirty<int>(variables.Length);
        for (int i = 0; i < kinds.Length; i++)
        {
            int past = variables[i] - shape.Penalised;
            kinds[i] = past < 0 ? variables[i] / shape.Dimensions[1] : terms + (past % outputs);
        }

        for (int i = 0; i < kinds.Length; i++)
        {
            Span<float> row = matrix.Row(i);
            Span<double> factors = products.Row(kinds[i], count);
            for (int j = 0; j < kinds.Length; j++)
            {
                row[j] *= (float)factors[kinds[j]];
            }
        }
    }

    /// <summary>
    /// Keeps each component's weights on their sphere: projects out the radius, and adds the sphere's own curvature.
    /// </summary>
    public static void Constrain(
        TermObjective objective, Iterate iterate, ReadOnlySpan<int> rows, PaddedSquare matrix, double unit, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Factorisation shape = objective.Shape;
        Span<float> radial = arena.TakeDirty<float>(matrix.Size), image = arena.TakeDirty<float>(matrix.Size);
        for (int term = 0; term < shape.Terms.Length; term++)
        {
            ReadOnlySpan<double> weights = objective.Term(iterate, term)[0], factor = objective.Factor(iterate, term);
            ReadOnlySpan<int> own = rows.Slice(shape.Terms[term][0], weights.Length);
            double scale = iterate.Signs[term];
            double pull = TensorPrimitives.Dot(
                factor, iterate.Slope.Row(term, factor.Length)) / shape.Order * scale * scale / unit;
            float stiffness = 0;
            radial.Clear();
            for (int k = 0; k < own.Length; k++)
            {
                if (own[k] >= 0)
                {
                    radial[own[k]] = (float)(weights[k] * scale);
                    stiffness = Math.Max(stiffness, matrix.Row(own[k])[own[k]] -= (float)pull);
                }
            }

            for (int i = 0; i < matrix.Size; i++)
            {
                image[i] = TensorPrimitives.Dot(matrix.Row(i), radial);
            }

            // With this image, H - image rᵀ - r imageᵀ is (I - r rᵀ) H (I - r rᵀ) + stiffness r rᵀ.
            TensorPrimitives.MultiplyAdd(radial, -(TensorPrimitives.Dot(image, radial) + stiffness) / 2, image, image);
            for (int i = 0; i < matrix.Size; i++)
            {
                TensorPrimitives.MultiplyAdd(radial, -image[i], matrix.Row(i), matrix.Row(i));
                TensorPrimitives.MultiplyAdd(image, -radial[i], matrix.Row(i), matrix.Row(i));
            }
        }
    }

    /// <summary>The subjects' mean curvature between outputs, over the mean of <see cref="Outcome.Curvature"/>.</summary>
    private static Buffer<double> MeanShape(Outcome outcome, Buffer<double> predictors, Arena arena)
    {
        int outputs = outcome.Outputs, subjects = outcome.Weights.Length;
        Buffer<double> mean = arena.Take<double>(outputs * outputs), shares = arena.TakeDirty<double>(predictors.Length);
        Span<double> weighted = arena.TakeDirty<double>(subjects);
        TensorPrimitives.Exp<double>(predictors, shares);
        double trace = 0;
        for (int output = 0; output < outputs; output++)
        {
            Span<double> row = mean.Row(output, outputs);
            if (outcome.IsGaussian)
            {
                row[output] = 1;
                continue;
            }

            TensorPrimitives.Multiply<double>(shares.Row(output, subjects), outcome.Weights, weighted);
            Kernels.Multilinear.ContractAxis(shares, weighted, 1, row);
            TensorPrimitives.Negate<double>(row, row);
            trace += row[output] += TensorPrimitives.Sum<double>(weighted);
        }

        TensorPrimitives.Multiply<double>(mean, trace > 0 ? (outputs - 1) / trace : 1, mean);
        return mean;
    }
}
