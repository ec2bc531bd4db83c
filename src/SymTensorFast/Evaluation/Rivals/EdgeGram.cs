using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Problems;

namespace SymTensorFast.Evaluation;

/// <summary>
/// The curvature of a loss in some edges, with the covariates refitted, as it was at one point. It grows with the edges.
/// </summary>
internal sealed class EdgeGram
{
    /// <summary>The vectors of a batch fit the second-level cache.</summary>
    private const int Batch = 64;

    private readonly EdgeColumns _columns;
    private readonly double[] _shares;
    private readonly CovariateBasis _covariates;
    private float[] _entries = [];
    private int _capacity;
    private int _size;

    /// <param name="columns">The edges.</param>
    /// <param name="covariates">Row-major, one row a subject.</param>
    /// <param name="curvatures">One a subject. Only their ratios matter: the matrix is for a total of 1.</param>
    public EdgeGram(EdgeColumns columns, double[] covariates, double[] curvatures)
    {
        double total = curvatures.Sum();
        _columns = columns;
        _shares = Array.ConvertAll(curvatures, curvature => curvature / total);
        _covariates = new CovariateBasis(covariates, _shares);
    }

    public ReadOnlySpan<float> Row(int row) => _entries.AsSpan(row * _capacity, _size);

    /// <summary>The edges start with those that it has already.</summary>
    public void Extend(ReadOnlySpan<int> edges, Arena arena)
    {
        Reserve(edges.Length);
        while (_size < edges.Length)
        {
            AddBatch(edges[..Math.Min(edges.Length, _size + Batch)], arena);
        }
    }

    private void AddBatch(ReadOnlySpan<int> edges, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int added = edges.Length - _size;
        Buffer<float> weighted = arena.Take<float>(added * _columns.Stride);
        Span<double> column = arena.TakeDirty<double>(_shares.Length);
        for (int k = 0; k < added; k++)
        {
            TensorPrimitives.ConvertTruncating<float, double>(_columns[edges[_size + k]][..column.Length], column);
            _covariates.AddTo(_covariates.Slopes(column, _shares), -1, column);
            TensorPrimitives.Multiply(column, _shares, column);
            TensorPrimitives.ConvertTruncating<double, float>(column, weighted.Row(k, _columns.Stride));
        }

        Span<double> products = arena.TakeDirty<double>(added * edges.Length);
        _columns.Multiply(edges, weighted, products);
        for (int other = 0; other < edges.Length; other++)
        {
            for (int row = Math.Max(_size, other); row < edges.Length; row++)
            {
                float product = (float)products[((row - _size) * edges.Length) + other];
                _entries[(row * _capacity) + other] = product;
                _entries[(other * _capacity) + row] = product;
            }
        }

        _size = edges.Length;
    }

    private void Reserve(int size)
    {
        if (size <= _capacity)
        {
            return;
        }

        int capacity = size + (size / 2);
        float[] entries = new float[capacity * capacity];
        for (int row = 0; row < _size; row++)
        {
            Row(row).CopyTo(entries.AsSpan(row * capacity));
        }

        _entries = entries;
        _capacity = capacity;
    }
}
