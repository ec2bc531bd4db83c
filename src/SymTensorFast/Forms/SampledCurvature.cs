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

    /// <summary>Adds each feature's lanes to a row of its own.</summary>
    void Add(uint* panel, float* rows, nint stride);
}

/// <summary>A matrix in single precision whose padded rows are aligned.</summary>
internal readonly unsafe struct PaddedSquare(Buffer<float> entries, int size, int stride)
{
    public float* Start => entries.Start;

    public int Size => size;

    public int Stride => stride;

    public Span<float> Row(int row) => entries.Span.Slice(row * stride, size);
}

/// <summary>One row a feature, and one column a lane of a sample. Their inner products are curvatures.</summary>
internal readonly unsafe struct FeatureRows(Buffer<float> entries, int count, int length)
{
    public int Count => count;

    public int Length => length;

    public float* this[int feature] => entries.Start + ((nint)feature * length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public float Squares(int feature) => RowProducts.Dot(this[feature], this[feature], length);
}

/// <summary>
/// JᵀWJ over a sample, where a row of J is a subject's features with the covariates projected out, and W is the curvature of
/// each subject's loss over the working weight.
/// </summary>
internal sealed unsafe class SampledCurvature(TrainingProblem problem)
{
    public TrainingProblem Problem => problem;

    /// <summary>What a result must be multiplied by to be in the units of the loss.</summary>
    public double Unit => problem.WorkingWeight * Sample.Panels.Scale * Sample.Panels.Scale;

    /// <summary>The lanes of the whole sample.</summary>
    public int Lanes => Sample.Subjects.Length;

    private PanelView Sample => problem.Sample ?? throw new InvalidOperationException("This problem has no Sample.");

    /// <summary>The matrix itself. It lasts as long as the open scope of the arena.</summary>
    public PaddedSquare Compute(IPanelFeatures features, ReadOnlySpan<double> curvatures, Arena arena)
    {
        int stride = CrossProduct.PaddedColumns(features.Count);
        Buffer<float> product = arena.Take<float>(stride * stride);
        using Arena.Scope scope = arena.Open();
        FeatureRows rows = Rows(features, curvatures, int.MaxValue, arena);
        RowProducts.AddUpper(rows[0], rows.Count, rows.Length, product.Start, stride);
        CrossProduct.MirrorUpper(product.Start, rows.Count, stride);
        return new PaddedSquare(product, rows.Count, stride);
    }

    /// <summary>Its root, (√W J)ᵀ. It lasts as long as the open scope of the arena.</summary>
    /// <param name="features">The columns of J.</param>
    /// <param name="curvatures">Those of a <see cref="LinearState"/>; empty under least squares.</param>
    /// <param name="mostPanels">A bound on the panels to read.</param>
    /// <param name="arena">Holds the result.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FeatureRows Rows(IPanelFeatures features, ReadOnlySpan<double> curvatures, int mostPanels, Arena arena)
    {
        int panels = Math.Min(mostPanels, Sample.Used.Length);
        int length = panels * Panel.Lanes;
        var rows = new FeatureRows(arena.Take<float>((features.Count + 11) / 12 * 12 * length), features.Count, length);
        Blocks blocks = Sample.Panels.Blocks;
        for (int panel = 0; panel < panels; panel++)
        {
            if (blocks.Owns(Sample.Used[panel]))
            {
                features.Add(Sample.Panels[Sample.Used[panel]], rows[0] + (panel * Panel.Lanes), length);
            }
        }

        blocks.Gather(new Span<float>(rows[0], rows.Count * length));

        using Arena.Scope scope = arena.Open();
        Buffer<float> roots = RootWeights(curvatures, length, arena);
        FeatureRows covariates = Covariates(roots, arena);
        for (int feature = 0; feature < rows.Count; feature++)
        {
            var row = new Span<float>(rows[feature], length);
            TensorPrimitives.Multiply(row, roots, row);
            ProjectOut(covariates, covariates.Count, rows[feature]);
        }

        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ProjectOut(FeatureRows basis, int count, float* row)
    {
        for (int k = 0; k < count; k++)
        {
            RowProducts.Add(basis[k], -RowProducts.Dot(basis[k], row, basis.Length), basis.Length, row);
        }
    }

    /// <summary>The weighted covariates and confounds, made orthonormal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private FeatureRows Covariates(Buffer<float> roots, Arena arena)
    {
        var basis = new FeatureRows(
            arena.TakeDirty<float>(problem.Columns.Length * roots.Length), problem.Columns.Length, roots.Length);
        int[] subjects = Sample.Subjects;
        float least = 0;
        for (int k = 0; k < basis.Count; k++)
        {
            var row = new Span<float>(basis[k], basis.Length);
            for (int lane = 0; lane < row.Length; lane++)
            {
                row[lane] = roots[lane] * (float)problem.Columns[k][Math.Max(0, subjects[lane])];
            }

            // A covariate that the sample barely holds would only divide rounding errors.
            ProjectOut(basis, k, basis[k]);
            float squares = basis.Squares(k);
            least = k == 0 ? 1e-5f * squares : least;
            TensorPrimitives.Multiply(row, squares > least ? 1 / MathF.Sqrt(squares) : 0, row);
        }

        return basis;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Buffer<float> RootWeights(ReadOnlySpan<double> curvatures, int lanes, Arena arena)
    {
        Buffer<float> roots = arena.Take<float>(lanes);
        ReadOnlySpan<int> subjects = Sample.Subjects.AsSpan(0, lanes);
        double[] weights = problem.Weights;
        double unit = problem.WorkingWeight * problem.Likelihood.FreeOutputs(problem.Outputs);
        double total = 0;
        foreach (int subject in subjects)
        {
            total += subject >= 0 ? weights[subject] : 0;
        }

        for (int lane = 0; lane < lanes; lane++)
        {
            if (subjects[lane] is >= 0 and int subject)
            {
                double curvature = curvatures.IsEmpty ? weights[subject] : 0;
                for (int place = subject; place < curvatures.Length; place += weights.Length)
                {
                    curvature += curvatures[place] / unit;
                }

                // The floor keeps the products clear of denormal numbers, which are slow.
                roots[lane] = (float)Math.Sqrt(Math.Max(curvature, 1e-10 * weights[subject]) / total);
            }
        }

        return roots;
    }
}
