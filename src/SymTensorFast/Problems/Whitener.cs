using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Kernels;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Problems;

/// <summary>
/// W = (A + a little)^(-1/2), where A is the mean square of some centred matrices. A gradient G is mostly noise along the few
/// modes
/// that all edges share; W G W tones those down, so that a faint sub-network shows. It learns nothing from responses.
/// </summary>
internal static unsafe class Whitener
{
    /// <summary>As a share of the mean eigenvalue.</summary>
    private const double Floor = 0.1;

    /// <summary>
    /// From the matrices of the first panel, each of which has as many rows as there are regions to learn from.
    /// </summary>
    public static double[] Of(SubjectPanels panels, int regions)
    {
        LinearAlgebraBackend algebra = LinearAlgebraBackend.Current;
        double[] packed = new double[Triangle.Length(regions)];
        double[] matrix = new double[regions * regions];
        double[] square = new double[matrix.Length];
        double[] sum = new double[matrix.Length];
        for (int lane = 0; lane < Panel.Words && panels.Blocks.Owns(0); lane++)
        {
            for (int entry = 0; entry < packed.Length; entry++)
            {
                packed[entry] = BitConverter.UInt32BitsToSingle(panels[0][Panel.Place(entry) + lane] & 0xFFFF0000);
            }

            Triangle.Unpack(packed, regions, matrix);
            algebra.Multiply(matrix, false, matrix, false, regions, regions, regions, square);
            TensorPrimitives.Add<double>(sum, square, sum);
        }

        panels.Blocks.Gather<double>(sum);
        double[] values = new double[regions];
        algebra.SymmetricEigen(sum, regions, values);
        double mean = Math.Max(values.Average(), double.Epsilon);
        for (int k = 0; k < regions; k++)
        {
            Span<double> vector = sum.AsSpan(k * regions, regions);
            TensorPrimitives.Multiply(vector, Math.Pow((values[k] / mean) + Floor, -0.25), vector);
        }

        algebra.Multiply(sum, true, sum, false, regions, regions, regions, square);
        return square;
    }
}
