using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SymTensorFast.Data;

namespace SymTensorFast.Models;

/// <summary>
/// ⟨C, X⟩ for a full matrix, without packing it. Each triangle is summed apart, in memory order, so
/// one comparison shows whether the answer depends on which of them is believed.
/// </summary>
internal sealed class TriangleSums
{
    /// <summary>The two sums may differ by this share: rounding, even in single precision.</summary>
    private const double Tolerance = 1e-6;

    private readonly int _regions;
    private readonly double[] _diagonal;
    private readonly Blocks _lower;
    private readonly Blocks _upper;

    /// <param name="packed">C as a triangle, with the entries off the diagonal doubled.</param>
    /// <param name="regions">Its side, which must pass <see cref="Supports"/>.</param>
    public TriangleSums(double[] packed, int regions)
    {
        Debug.Assert(Supports(regions));
        _regions = regions;
        _diagonal = [.. Enumerable.Range(0, regions).Select(region => packed[Triangle.Index(region, region)])];
        _lower = new Blocks(packed, regions, lower: true);
        _upper = new Blocks(packed, regions, lower: false);
    }

    private static int BlockLength => Vector<float>.Count;

    public static bool Supports(int regions) => regions * regions >= BlockLength;

    /// <summary>False if the triangles disagree, or an entry near one in use is not finite.</summary>
    public bool TryInnerProduct<T>(ReadOnlySpan<T> matrix, out double product)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrix.Length, _regions * _regions);
        double lower = _lower.Dot(matrix);
        double upper = _upper.Dot(matrix);
        double diagonal = 0;
        for (int region = 0; region < _diagonal.Length; region++)
        {
            diagonal += _diagonal[region] * double.CreateTruncating(matrix[region * (_regions + 1)]);
        }

        product = lower + upper + diagonal;
        return double.IsFinite(product) && Math.Abs(lower - upper) <= Tolerance * Math.Abs(lower);
    }

    /// <summary>The stretches of the full matrix where one triangle of C is not all zero.</summary>
    private readonly struct Blocks
    {
        private readonly int[] _starts;
        private readonly double[] _coefficients;

        public Blocks(double[] packed, int regions, bool lower)
        {
            List<int> starts = [];
            List<double> coefficients = [];
            for (int row = 0; row < regions; row++)
            {
                int end = lower ? row : regions;
                for (int column = lower ? 0 : row + 1; column < end; column++)
                {
                    double coefficient = packed[Triangle.Index(row, column)] / 2;
                    int entry = (row * regions) + column;
                    if (coefficient == 0)
                    {
                        continue;
                    }

                    if (starts.Count == 0 || entry >= starts[^1] + BlockLength)
                    {
                        starts.Add(Math.Min(entry, (regions * regions) - BlockLength));
                        coefficients.AddRange(Enumerable.Repeat(0.0, BlockLength));
                    }

                    coefficients[coefficients.Count - BlockLength + entry - starts[^1]] = coefficient;
                }
            }

            _starts = [.. starts];
            _coefficients = [.. coefficients];
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double Dot<T>(ReadOnlySpan<T> matrix)
            where T : unmanaged
        {
            Debug.Assert(_starts.Length == 0 || _starts[^1] + BlockLength <= matrix.Length);
            ref T entries = ref MemoryMarshal.GetReference(matrix);
            ref double coefficients = ref MemoryMarshal.GetArrayDataReference(_coefficients);
            nuint half = (nuint)Vector<double>.Count;

            // Four sums that take turns, so that no addition waits for the one before it.
            Vector<double> low = default, high = default, otherLow = default, otherHigh = default;
            foreach (int start in _starts)
            {
                Load(ref Unsafe.Add(ref entries, start), out Vector<double> first, out Vector<double> second);
                first = Vector.MultiplyAddEstimate(first, Vector.LoadUnsafe(ref coefficients), low);
                second = Vector.MultiplyAddEstimate(second, Vector.LoadUnsafe(ref coefficients, half), high);
                (low, otherLow) = (otherLow, first);
                (high, otherHigh) = (otherHigh, second);
                coefficients = ref Unsafe.Add(ref coefficients, BlockLength);
            }

            return Vector.Sum(low + high + otherLow + otherHigh);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Load<T>(ref T start, out Vector<double> first, out Vector<double> second)
        {
            if (typeof(T) == typeof(float))
            {
                Vector.Widen(Vector.LoadUnsafe(ref Unsafe.As<T, float>(ref start)), out first, out second);
                return;
            }

            Debug.Assert(typeof(T) == typeof(double));
            first = Vector.LoadUnsafe(ref Unsafe.As<T, double>(ref start));
            second = Vector.LoadUnsafe(ref Unsafe.As<T, double>(ref start), (nuint)Vector<double>.Count);
        }
    }
}
