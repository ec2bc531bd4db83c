using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;

namespace SymTensorFast.Evaluation;

/// <summary>The edges that one output of a lasso works on, their coefficients, and the next step in them.</summary>
internal sealed class WorkingEdges(EdgeColumns columns)
{
    private const int MostSweeps = 2000;
    private const int FewestRecruits = 40;

    /// <summary>An edge with less curvature is one that the covariates explain.</summary>
    private const double LeastCurvature = 1e-6;

    private readonly List<int> _edges = [];
    private double[] _coefficients = [];
    private double[] _gradient = [];
    private double[] _step = [];

    public IReadOnlyList<int> Edges => _edges;

    public EdgeGram? Gram { get; set; }

    public SparseEdges Chosen => SparseEdges.NonZero(_edges, _coefficients);

    /// <summary>Takes in edges whose gradient passes a threshold: the steepest, in proportion to those in use.</summary>
    public void Recruit(double[] gradient, double threshold)
    {
        int most = FewestRecruits + (Chosen.Edges.Length / 2);
        _edges.AddRange([.. Outside(gradient, threshold).OrderByDescending(edge => Math.Abs(gradient[edge])).Take(most)]);
        Array.Resize(ref _coefficients, _edges.Count);
    }

    /// <summary>The edges that it lacks and whose gradient passes a threshold.</summary>
    public IEnumerable<int> Outside(double[] gradient, double threshold) =>
        Enumerable.Range(0, gradient.Length).Where(edge => Math.Abs(gradient[edge]) > threshold).Except(_edges);

    /// <summary>While it is empty, makes the next step one to another fit's coefficients.</summary>
    public void AimAt(SparseEdges start)
    {
        _edges.AddRange(start.Edges);
        _coefficients = new double[_edges.Count];
        _step = start.Coefficients;
    }

    /// <summary>Takes the gradient from the subjects' scores, and returns the largest violation of optimality.</summary>
    public double Measure(double[] scores, double penalty, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Buffer<float> narrow = arena.Take<float>(columns.Stride);
        TensorPrimitives.ConvertTruncating<double, float>(scores, narrow);
        _gradient = new double[_edges.Count];
        columns.Multiply(CollectionsMarshal.AsSpan(_edges), narrow, _gradient);
        double worst = 0;
        foreach ((double coefficient, double slope) in _coefficients.Zip(_gradient))
        {
            double violation = coefficient == 0
                ? Math.Abs(slope) - penalty
                : Math.Abs(slope + Math.CopySign(penalty, coefficient));
            worst = Math.Max(worst, violation);
        }

        return worst;
    }

    /// <summary>Finds the next step, by coordinate descent on the quadratic model of the loss.</summary>
    /// <param name="penalty">The L1 penalty.</param>
    /// <param name="curvature">The subjects' total, which scales the Gram matrix.</param>
    /// <param name="slack">The violation of optimality that may remain.</param>
    /// <param name="arena">For scratch memory.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Plan(double penalty, double curvature, double slack, Arena arena)
    {
        EdgeGram gram = Gram!;
        gram.Extend(CollectionsMarshal.AsSpan(_edges), arena);
        double[] point = [.. _coefficients];
        float[] product = new float[point.Length];
        int[] order = [.. Enumerable.Range(0, point.Length).Where(k => gram.Row(k)[k] > LeastCurvature)];
        double[] diagonal = [.. point.Select((_, k) => curvature * gram.Row(k)[k])];
        var random = new SeededRandom(point.Length);
        double worst = double.PositiveInfinity;
        for (int sweep = 0; sweep < MostSweeps && worst > slack; sweep++)
        {
            // Edges share a global mode, on which a fixed order is many times slower.
            random.Shuffle<int>(order);
            worst = 0;
            foreach (int k in order)
            {
                double pull = (diagonal[k] * point[k]) - _gradient[k] - (curvature * product[k]);
                double best = Math.CopySign(Math.Max(Math.Abs(pull) - penalty, 0), pull) / diagonal[k];
                double change = best - point[k];
                if (change != 0)
                {
                    point[k] = best;
                    worst = Math.Max(worst, Math.Abs(change) * diagonal[k]);
                    TensorPrimitives.MultiplyAdd(gram.Row(k), (float)change, product, product);
                }
            }
        }

        TensorPrimitives.Subtract(point, _coefficients, point);
        _step = point;
    }

    /// <summary>What the whole step adds to each subject's linear predictor.</summary>
    public void WriteChange(Span<double> destination, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Buffer<float> sum = arena.Take<float>(columns.Stride);
        var moved = SparseEdges.NonZero(_edges, _step);
        columns.Add(moved.Edges, moved.Coefficients, sum);
        TensorPrimitives.ConvertTruncating<float, double>(sum.Span[..destination.Length], destination);
    }

    /// <summary>The L1 norm after a share of the step.</summary>
    public double NormAfter(double share) =>
        _coefficients.Zip(_step, (coefficient, step) => Math.Abs(coefficient + (share * step))).Sum();

    public void Move(double share) => TensorPrimitives.MultiplyAdd(_step, share, _coefficients, _coefficients);
}
