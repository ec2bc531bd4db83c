using System.Numerics.Tensors;

namespace SymTensorFast.IO;

/// <summary>
/// Tells the order of a triangle's entries from their values. The wrong order shuffles the edges, so that a correlation
/// matrix is no longer positive semidefinite, and any network loses its structure.
/// </summary>
internal sealed class TriangleEvidence
{
    private const int SampleRows = 24;

    /// <summary>Some regions of a valid matrix make a valid one, so a large atlas costs no more than this.</summary>
    private const int SampleRegions = 96;

    private const int SampleEntries = 20_000_000;

    /// <summary>The error of an entry that is allowed for: a little over that of rounding to two decimals.</summary>
    private const double Rounding = 0.005;

    private const double ClearStructure = 1.15;

    private int _rows;
    private int _validAsTheyAre;
    private int _validFromZ;
    private double _structure;

    private int Valid => Math.Max(_validAsTheyAre, _validFromZ);

    /// <exception cref="ContentException">The values do not tell.</exception>
    public static TriangleOrder Decide(StridedArray rows, int side, bool hasDiagonal, out string warning)
    {
        TriangleOrder upperOrder = hasDiagonal ? TriangleOrder.UpperWithDiagonal : TriangleOrder.Upper;
        TriangleOrder lowerOrder = hasDiagonal ? TriangleOrder.LowerWithDiagonal : TriangleOrder.Lower;
        int regions = hasDiagonal ? side : side + 1;
        string ReadAs(string which) => $"Each row was read as the {which} triangle of {regions} regions, row by row";

        // Three entries stand in the same order in both.
        if (side == 2)
        {
            warning = $"{ReadAs("upper")}.";
            return upperOrder;
        }

        TriangleEvidence upper = Weigh(rows, side, upperOrder, hasDiagonal);
        TriangleEvidence lower = Weigh(rows, side, lowerOrder, hasDiagonal);
        bool isUpper = upper.AloneIsValid(lower);
        if (isUpper || lower.AloneIsValid(upper))
        {
            warning = $"{ReadAs(isUpper ? "upper" : "lower")}, since only that order gives valid "
                + $"{(hasDiagonal ? "covariance" : "correlation")} matrices. --triangle overrides this.";
            return isUpper ? upperOrder : lowerOrder;
        }

        if (upper._structure > ClearStructure * lower._structure)
        {
            warning = $"{ReadAs("upper")}, which gives the clearer networks. If it is the lower one, say so with --triangle.";
            return upperOrder;
        }

        string suffix = hasDiagonal ? "-with-diagonal" : "";
        string hint = lower._structure > ClearStructure * upper._structure ? " The second gives the clearer networks." : "";
        throw new ContentException(
            $"Each row fits a triangle of {regions} regions, but the values do not prove the order of its entries. Say it with "
            + $"--triangle upper{suffix} (NumPy's triu_indices, squareform) or --triangle lower{suffix} (nilearn, R's "
            + $"upper.tri, MATLAB's triu).{hint}");
    }

    private static TriangleEvidence Weigh(StridedArray rows, int side, TriangleOrder order, bool hasDiagonal)
    {
        var evidence = new TriangleEvidence();
        int count = Math.Min(rows.Shape[0], Math.Clamp(SampleEntries / rows.Shape[1], 1, SampleRows));
        for (int i = 0; i < count; i++)
        {
            int subject = (int)((long)i * rows.Shape[0] / count);
            using Grid grid = MatrixRows.Unfolded(rows.Slice(0, subject).ToArray(), side, order);
            evidence.Add(Sample(grid), hasDiagonal);
        }

        return evidence;
    }

    private static double[][] Sample(Grid grid)
    {
        int regions = grid.Shape.Rows;
        int count = Math.Min(regions, SampleRegions);
        int[] chosen = [.. Enumerable.Range(0, count).Select(i => i * regions / count)];
        return Array.ConvertAll(chosen, row => Array.ConvertAll(chosen, column => grid.Values[(row * regions) + column]));
    }

    /// <summary>Whether Cholesky's factorisation succeeds, on a unit diagonal and with room for rounding.</summary>
    private static bool IsValid(int side, Func<int, int, double> correlation)
    {
        double diagonal = 1 + (2 * Rounding * Math.Sqrt(side));
        double[][] factor = new double[side][];
        for (int row = 0; row < side; row++)
        {
            double[] line = new double[row + 1];
            for (int column = 0; column < row; column++)
            {
                double known = Dot(line.AsSpan(0, column), factor[column].AsSpan(0, column));
                line[column] = (correlation(row, column) - known) / factor[column][column];
            }

            double pivot = diagonal - Dot(line, line);
            if (!(pivot > 0))
            {
                return false;
            }

            line[row] = Math.Sqrt(pivot);
            factor[row] = line;
        }

        return true;
    }

    private static double Dot(ReadOnlySpan<double> one, ReadOnlySpan<double> other) =>
        one.IsEmpty ? 0 : TensorPrimitives.Dot(one, other);

    /// <summary>How alike the regions' rows of edges are: the spectrum's fourth moment over the second's square.</summary>
    private static double Structure(double[][] matrix)
    {
        int side = matrix.Length;
        double mean = matrix.Index().Sum(row => row.Item.Sum() - row.Item[row.Index]) / (side * (side - 1));
        double[][] centred =
            [.. matrix.Select((line, row) => line.Select((x, column) => column == row ? 0 : x - mean).ToArray())];
        double second = centred.Sum(line => Dot(line, line));
        double fourth = centred.Sum(line => centred.Sum(other => Math.Pow(Dot(line, other) / second, 2)));
        return double.IsFinite(fourth) ? fourth : 0;
    }

    private void Add(double[][] matrix, bool hasDiagonal)
    {
        // A region that is missing as a whole leaves a valid matrix if it is taken to be unrelated.
        matrix = Array.ConvertAll(matrix, line => Array.ConvertAll(line, value => double.IsNaN(value) ? 0 : value));
        double Scale(int row, int column) => hasDiagonal ? Math.Sqrt(matrix[row][row]) * Math.Sqrt(matrix[column][column]) : 1;
        _rows++;
        _validAsTheyAre += IsValid(matrix.Length, (row, column) => matrix[row][column] / Scale(row, column)) ? 1 : 0;
        _validFromZ += !hasDiagonal && IsValid(matrix.Length, (row, column) => Math.Tanh(matrix[row][column])) ? 1 : 0;
        _structure += Structure(matrix);
    }

    /// <summary>
    /// Values that are no correlations can pass in the wrong order alone, since shuffling narrows the spectrum. The order
    /// that passes must therefore keep its structure too.
    /// </summary>
    private bool AloneIsValid(TriangleEvidence other)
    {
        int rivals = _validAsTheyAre == _rows ? other._validAsTheyAre : other._validFromZ;
        return Valid == _rows && 5 * rivals <= 4 * _rows && _structure >= other._structure;
    }
}
