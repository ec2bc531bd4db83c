using System.Numerics;
using System.Numerics.Tensors;

namespace SymTensorFast.Transforms;

/// <summary>ln(1 + x) of each entry.</summary>
internal static class EntryLogarithm
{
    /// <inheritdoc cref="MatrixTransform.TryApply" path="/returns"/>
    public static string? TryApply(Span<double> values)
    {
        double least = TensorPrimitives.MinNumber<double>(values);
        if (least <= -1)
        {
            return InvariantText.Of(
                $"it has an entry of {least}, and ln(1 + x) needs x above -1. That transform is for counts: "
                + $"use root or log for correlations and covariances, or none.");
        }

        int width = Vector<double>.Count;
        int done = 0;
        for (; done <= values.Length - width; done += width)
        {
            Log1p(new Vector<double>(values[done..])).CopyTo(values[done..]);
        }

        for (; done < values.Length; done++)
        {
            values[done] = Log1p(new Vector<double>(values[done]))[0];
        }

        return null;
    }

    /// <summary>The second term gives back the digits of a small x that 1 + x rounds away.</summary>
    private static Vector<double> Log1p(Vector<double> x)
    {
        Vector<double> sum = Vector<double>.One + x;
        Vector<double> lost = x - (sum - Vector<double>.One);
        Vector<double> result = Vector.Log(sum) + (lost / sum);
        return Vector.ConditionalSelect(Vector.IsFinite(x), result, x);
    }
}
