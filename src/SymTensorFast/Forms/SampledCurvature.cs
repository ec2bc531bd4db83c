using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Kernels;
using SymTensorFast.Problems;

namespace SymTensorFast.Forms;

/// <summary>Some features of each matrix, computed a panel at a time.</summary>
internal unsafe interface IPanelFeatures
{
    int Count { get; }

    /// <summary>Where each feature's lanes lie in the scratch of <see cref="Compute"/>.</summary>
    ReadOnlySpan<int> Places { get; }

    int ScratchLength { get; }

    void Compute(uint* panel, float* scratch);
}

/// <summary>A symmetric matrix in single precision whose padded rows are aligned.</summary>
internal readonly unsafe struct PaddedSquare(Buffer<float> entries, int size, int stride)
{
    public float* Start => entries.Start;

    public int Size => size;

    public int Stride => stride;

    public Span<float> Row(int row) => entries.Span.Slice(row * stride, size);
}

/// <summary>
/// JᵀWJ over a sample, where a row of J is a subject's features with the covariates projected out, and W is the
/// curvature of each subject's loss over the working weight.
/// </summary>
internal sealed unsafe class SampledCurvature(TrainingProblem problem)
{
    private const int Lanes = PanelProduct.Lanes;

    /// <summary>So many rows of a strip fit in the first-level cache.</summary>
    private const int RowsInBatch = 128;

    public TrainingProblem Problem => problem;

    private CurvatureSample Sample => problem.Sample ?? throw new InvalidOperationException("This problem has no Sample.");

    /// <summary>What the result must be multiplied by to be in the units of the loss.</summary>
    public double Unit => problem.WorkingWeight * Sample.Panels.Scale * Sample.Panels.Scale;

    /// <summary>The result lasts as long as the open scope of the arena.</summary>
    /// <param name="features">The columns of J.</param>
    /// <param name="curvatures">Those of a <see cref="LinearState"/>; empty under least squares.</param>
    /// <param name="mostPanels">A bound on the panels to read.</param>
    /// <param name="arena">Holds the result.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PaddedSquare Compute(IPanelFeatures features, ReadOnlySpan<double> curvatures, int mostPanels, Arena arena)
    {
        int columns = features.Count + problem.Columns.Length;
        int stride = CrossProduct.PaddedColumns(columns);
        Buffer<float> product = arena.Take<float>(stride * stride);
        using Arena.Scope scope = arena.Open();
        int panels = Math.Min(mostPanels, Sample.Used.Length);
        int rows = 0;
        Buffer<float> roots = RootWeights(curvatures, panels * Lanes, arena);
        Buffer<float> strips = arena.Take<float>(stride * RowsInBatch);
        float* scratch = arena.TakeDirty<float>(features.ScratchLength).Start;
        for (int panel = 0; panel < panels; panel++)
        {
            features.Compute(Sample.Panels.Panel(Sample.Used[panel]), scratch);
            for (int lane = 0; lane < Lanes; lane++)
            {
                if (Sample.Subjects[(panel * Lanes) + lane] is >= 0 and int subject)
                {
                    CopyRow(scratch + lane, features.Places, subject, roots[(panel * Lanes) + lane], strips.Start, rows++);
                }
            }

            if (rows > RowsInBatch - Lanes || panel == panels - 1)
            {
                CrossProduct.AddUpper(strips.Start, rows, RowsInBatch, columns, product.Start);
                rows = 0;
            }
        }

        CrossProduct.MirrorUpper(product.Start, columns, stride);
        EliminateCovariates(product, features.Count, columns, stride);
        return new PaddedSquare(product, features.Count, stride);
    }

    /// <summary>Takes the Schur complement of the last columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void EliminateCovariates(Buffer<float> product, int features, int columns, int stride)
    {
        // A covariate that the sample barely holds would only divide rounding errors.
        float least = 1e-5f * product[(features * stride) + features];
        for (int pivot = columns - 1; pivot >= features; pivot--)
        {
            Span<float> pivotRow = product.Row(pivot, stride);
            for (int row = 0; row < pivot && pivotRow[pivot] > least; row++)
            {
                Span<float> target = product.Row(row, stride);
                TensorPrimitives.MultiplyAdd(pivotRow, -pivotRow[row] / pivotRow[pivot], target, target);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Buffer<float> RootWeights(ReadOnlySpan<double> curvatures, int lanes, Arena arena)
    {
        Buffer<float> roots = arena.Take<float>(lanes);
        double unit = problem.WorkingWeight * problem.Likelihood.FreeOutputs(problem.Outputs);
        double total = 0;
        foreach (int subject in Sample.Subjects.AsSpan(0, lanes))
        {
            total += subject >= 0 ? problem.Weights[subject] : 0;
        }

        for (int lane = 0; lane < lanes; lane++)
        {
            if (Sample.Subjects[lane] is >= 0 and int subject)
            {
                double weight = problem.Weights[subject];
                double curvature = curvatures.IsEmpty ? weight : 0;
                for (int place = subject; place < curvatures.Length; place += problem.Subjects)
                {
                    curvature += curvatures[place] / unit;
                }

                // The floor keeps the products clear of denormal numbers, which are slow.
                roots[lane] = (float)Math.Sqrt(Math.Max(curvature, 1e-10 * weight) / total);
            }
        }

        return roots;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyRow(float* lane, ReadOnlySpan<int> places, int subject, float root, float* strips, int row)
    {
        for (int first = 0; first < places.Length; first += CrossProduct.Strip)
        {
            float* target = strips + CrossProduct.Index(row, first, RowsInBatch);
            foreach (int place in places[first..Math.Min(places.Length, first + CrossProduct.Strip)])
            {
                *target++ = root * lane[place];
            }
        }

        for (int k = 0; k < problem.Columns.Length; k++)
        {
            strips[CrossProduct.Index(row, places.Length + k, RowsInBatch)] = root * (float)problem.Columns[k][subject];
        }
    }
}
