using System.Collections.Immutable;
using System.Numerics.Tensors;

namespace SymTensorFast.Data;

/// <summary>
/// How one subject's array is stored: every entry, row-major; or, if it is symmetric, only the entries whose indices never
/// rise, in lexical order. At order 2 that is <see cref="Triangle"/>.
/// </summary>
internal sealed class Layout
{
    public const int MostAxes = 8;

    /// <summary>Solvers hold a few full arrays, unless the array is a symmetric matrix.</summary>
    private const int MostEntries = 1 << 27;

    private int[]? _places;
    private double[]? _multiplicities;

    private Layout(ImmutableArray<int> dimensions, bool isSymmetric)
    {
        Dimensions = dimensions;
        IsSymmetric = isSymmetric;
        FullLength = dimensions.Aggregate(1, (product, size) => product * size);
        Length = isSymmetric ? Multisets(dimensions[0], dimensions.Length) : FullLength;
        PaddedLength = Triangle.Pad(Length);
    }

    public ImmutableArray<int> Dimensions { get; }

    public int Order => Dimensions.Length;

    public bool IsSymmetric { get; }

    public bool IsTriangle => IsSymmetric && Order == 2;

    /// <summary>The entries that are stored.</summary>
    public int Length { get; }

    public int PaddedLength { get; }

    /// <summary>The entries of the array.</summary>
    public int FullLength { get; }

    /// <summary>Where each entry of the full array is stored.</summary>
    public int[] Places => _places ??= FindPlaces();

    /// <summary>How many entries of the full array each stored one stands for.</summary>
    private double[] Multiplicities => _multiplicities ??= CountPlaces();

    /// <exception cref="InputException">A size is out of range.</exception>
    public static Layout Symmetric(int regions, int order = 2)
    {
        if (order is < 2 or > MostAxes)
        {
            throw new InputException(
                InputProblem.SizeMismatch, $"The order of a symmetric array must be from 2 to {MostAxes}, not {order}.");
        }

        double most = order == 2 ? Math.Pow(Triangle.MaxRegions, 2) : MostEntries;
        return Checked([.. Enumerable.Repeat(regions, order)], isSymmetric: true, most);
    }

    /// <inheritdoc cref="Symmetric"/>
    public static Layout Dense(ReadOnlySpan<int> dimensions) => Checked([.. dimensions], isSymmetric: false, MostEntries);

    public bool Matches(Layout other) =>
        IsSymmetric == other.IsSymmetric && Dimensions.AsSpan().SequenceEqual(other.Dimensions.AsSpan());

    public long RowBytes(Precision precision) =>
        (long)PaddedLength * (precision == Precision.Double ? sizeof(double) : sizeof(float));

    /// <summary>Multiplies each stored entry by the number of entries that it stands for.</summary>
    public void Weigh(Span<double> packed)
    {
        if (IsTriangle)
        {
            Triangle.Scale(packed, Dimensions[0], diagonal: 1, offDiagonal: 2);
        }
        else if (IsSymmetric)
        {
            TensorPrimitives.Multiply(packed[..Length], Multiplicities, packed);
        }
    }

    /// <summary>The square norm of the full array.</summary>
    public double Squares(double[] packed)
    {
        double[] weighed = [.. packed];
        Weigh(weighed);
        return TensorPrimitives.Dot<double>(weighed, packed);
    }

    /// <summary>Writes the full row-major array.</summary>
    public void Unpack(ReadOnlySpan<double> packed, Span<double> full)
    {
        if (IsTriangle)
        {
            Triangle.Unpack(packed, Dimensions[0], full);
        }
        else if (!IsSymmetric)
        {
            packed[..Length].CopyTo(full);
        }
        else
        {
            int[] places = Places;
            for (int i = 0; i < places.Length; i++)
            {
                full[i] = packed[places[i]];
            }
        }
    }

    /// <summary>Adds up the entries that share a place, so that packed · row is the inner product of the full arrays.</summary>
    public void Fold(ReadOnlySpan<double> full, Span<double> packed)
    {
        if (!IsSymmetric)
        {
            full[..Length].CopyTo(packed);
            return;
        }

        packed[..Length].Clear();
        int[] places = Places;
        for (int i = 0; i < places.Length; i++)
        {
            packed[places[i]] += full[i];
        }
    }

    /// <summary>
    /// The inverse of <see cref="Weigh"/>. After <see cref="Fold"/> it gives the mean over all orders of the axes.
    /// </summary>
    public void Unweigh(Span<double> packed)
    {
        if (IsTriangle)
        {
            Triangle.Scale(packed, Dimensions[0], diagonal: 1, offDiagonal: 0.5);
        }
        else if (IsSymmetric)
        {
            TensorPrimitives.Divide(packed[..Length], Multiplicities, packed);
        }
    }

    /// <summary>The indices of an entry of the full array, for messages.</summary>
    public string Describe(int entry)
    {
        int[] indices = new int[Order];
        Split(entry, indices);
        return $"({string.Join(", ", indices)})";
    }

    public override string ToString() => string.Join(" x ", Dimensions);

    private static Layout Checked(ImmutableArray<int> dimensions, bool isSymmetric, double most)
    {
        double entries = dimensions.Aggregate(1.0, (product, size) => product * size);
        if (dimensions.Length is < 1 or > MostAxes || dimensions.Any(size => size < 1) || entries > most)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"A subject's array needs 1 to {MostAxes} axes and 1 to {most:0} entries; "
                + $"this is '{string.Join(" x ", dimensions)}'.");
        }

        return new Layout(dimensions, isSymmetric);
    }

    /// <summary>The ways to choose <paramref name="count"/> of some values, with repeats and without order.</summary>
    private static int Multisets(int values, int count)
    {
        long ways = 1;
        for (int k = 1; k <= count; k++)
        {
            ways = ways * (values + k - 1) / k;
        }

        return (int)ways;
    }

    private void Split(int entry, Span<int> indices)
    {
        for (int axis = Order - 1; axis >= 0; axis--)
        {
            (entry, indices[axis]) = Math.DivRem(entry, Dimensions[axis]);
        }
    }

    private int[] FindPlaces()
    {
        int[] places = [.. Enumerable.Range(0, FullLength)];
        if (!IsSymmetric)
        {
            return places;
        }

        Span<int> indices = stackalloc int[Order];
        for (int entry = 0; entry < places.Length; entry++)
        {
            Split(entry, indices);
            indices.Sort();
            places[entry] = 0;
            for (int axis = 0; axis < Order; axis++)
            {
                places[entry] += Multisets(indices[axis], axis + 1);
            }
        }

        return places;
    }

    private double[] CountPlaces()
    {
        double[] counts = new double[Length];
        Array.ForEach(Places, place => counts[place]++);
        return counts;
    }
}
