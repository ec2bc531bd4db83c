using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Kernels;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;

namespace SymTensorFast.Forms.Terms;

/// <summary>What several outputs add to a <see cref="TermHessian"/>.</summary>
internal static class WeightCurvature
{
    /// <summary>
    /// A factor's entry moves the outputs along its component's weights, and a weight moves one output. This multiplies the
    /// features' products by those of the directions. For classes it takes every subject's curvature to have the mean shape.
    /// </summary>
    public static void Couple(
        TermForm form, TrainingProblem problem, Iterate iterate, ReadOnlySpan<int> variables, PaddedSquare matrix, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Factorisation shape = form.Shape;
        int outputs = shape.Dimensions[0];
        int terms = shape.Terms.Length;
        int count = terms + outputs;
        Buffer<double> directions = arena.Take<double>(count * outputs);
        Buffer<double> products = arena.TakeDirty<double>(count * count);
        Buffer<double> mean = MeanShape(problem, iterate.Linear, arena);
        Buffer<double> image = arena.TakeDirty<double>(outputs);
        for (int term = 0; term < terms; term++)
        {
            TensorPrimitives.Multiply(form.Term(iterate, term)[0], iterate.Signs[term], directions.Row(term, outputs));
        }

        for (int output = 0; output < outputs; output++)
        {
            directions[((terms + output) * outputs) + output] = 1;
        }

        for (int i = 0; i < count; i++)
        {
            Multilinear.ContractAxis(mean, directions.Row(i, outputs), 1, image);
            Multilinear.ContractAxis(directions, image, 1, products.Row(i, count));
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
        TermForm form, Iterate iterate, ReadOnlySpan<int> rows, PaddedSquare matrix, double unit, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Factorisation shape = form.Shape;
        Span<float> radial = arena.TakeDirty<float>(matrix.Size);
        Span<float> image = arena.TakeDirty<float>(matrix.Size);
        for (int term = 0; term < shape.Terms.Length; term++)
        {
            ReadOnlySpan<double> weights = form.Term(iterate, term)[0];
            ReadOnlySpan<double> factor = form.Factor(iterate, term);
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
                    matrix.Row(own[k])[own[k]] -= (float)pull;
                    stiffness = Math.Max(stiffness, matrix.Row(own[k])[own[k]]);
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

    /// <summary>The subjects' mean curvature between outputs, scaled to 1 for each output that is free.</summary>
    private static Buffer<double> MeanShape(TrainingProblem problem, LinearState state, Arena arena)
    {
        int outputs = problem.Outputs;
        Buffer<double> mean = arena.Take<double>(outputs * outputs);
        Buffer<double> change = arena.TakeDirty<double>(state.Predictors.Length);
        Buffer<double> image = arena.TakeDirty<double>(change.Length);
        double trace = 0;
        for (int output = 0; output < outputs; output++)
        {
            Span<double> row = mean.Row(output, outputs);
            row[output] = 1;
            if (!problem.Likelihood.IsQuadratic)
            {
                change.Span.Clear();
                change.Row(output, problem.Subjects).Fill(1);
                problem.Likelihood.MultiplyByHessian(problem.Observed, state, change, image, arena);
                Multilinear.ContractAxis(image, change.Row(output, problem.Subjects), 1, row);
            }

            trace += row[output];
        }

        TensorPrimitives.Multiply<double>(mean, trace > 0 ? problem.Likelihood.FreeOutputs(outputs) / trace : 1, mean);
        return mean;
    }
}
