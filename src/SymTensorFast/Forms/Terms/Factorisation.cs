using SymTensorFast.Data;

namespace SymTensorFast.Forms.Terms;

/// <summary>Where a factor lies among the parameters, and the axis that it runs along.</summary>
internal readonly record struct Slot(int Offset, int Axis);

/// <summary>
/// Every method as one thing: C is a sum of terms, and a term is its scale times the outer product of one factor an axis.
/// Axis 0 runs over the outputs. Its factor is a Tucker core entry, or a component's weights for several outputs, or absent.
/// </summary>
internal sealed class Factorisation
{
    /// <param name="method">The form of the coefficients.</param>
    /// <param name="ranks">The number of factors along each axis of a subject's array.</param>
    /// <param name="layout">The subjects' arrays.</param>
    /// <param name="outputs">The predictors of a subject.</param>
    public Factorisation(Method method, int[] ranks, Layout layout, int outputs)
    {
        Method = method;
        Dimensions = [outputs, .. layout.Dimensions];
        Ranks = ranks;
        List<Slot> slots = [];
        int[] firsts = new int[Order];
        int used = 0;
        for (int axis = 1; axis <= LastAxis; axis++)
        {
            firsts[axis - 1] = used;
            for (int r = 0; r < ranks[axis - 1]; r++)
            {
                slots.Add(new Slot(used, axis));
                used += Dimensions[axis];
            }
        }

        int terms = HasCore ? ranks.Aggregate(1, (product, rank) => product * rank) : ranks[0];
        int lead = FirstAxis == 0 ? outputs : 0;
        Slots = [.. slots];
        Parameters = used + (terms * lead);
        Penalised = HasWeights ? used : Parameters;
        Terms = new int[terms][];
        for (int term = 0; term < terms; term++)
        {
            Terms[term] = new int[Dimensions.Length];
            Terms[term][0] = lead == 0 ? -1 : used + (term * lead);
            int rest = term;
            for (int mode = Order - 1; mode >= 0; mode--)
            {
                int factor = HasCore ? rest % ranks[mode] : term;
                Terms[term][mode + 1] = firsts[mode] + (factor * layout.Dimensions[mode]);
                rest /= ranks[mode];
            }
        }
    }

    public Method Method { get; }

    /// <summary>The outputs, then the axes of a subject's array.</summary>
    public int[] Dimensions { get; }

    /// <summary>The number of factors along each axis of a subject's array.</summary>
    public int[] Ranks { get; }

    /// <summary>The factors along those axes, in the order of the parameters.</summary>
    public Slot[] Slots { get; }

    /// <summary>For each term and axis, the offset of its factor, or -1.</summary>
    public int[][] Terms { get; }

    public int Parameters { get; }

    /// <summary>The weights for several outputs come last. They have a fixed norm in place of a penalty.</summary>
    public int Penalised { get; }

    public int Order => Dimensions.Length - 1;

    public bool IsSymmetric => Method == Method.Symmetric;

    public bool HasCore => Method == Method.Tucker;

    public bool HasWeights => Dimensions[0] > 1;

    /// <summary>The first axis that has parameters.</summary>
    public int FirstAxis => HasCore || HasWeights ? 0 : 1;

    /// <summary>The last axis that has parameters of its own.</summary>
    public int LastAxis => IsSymmetric ? 1 : Order;

    /// <summary>The distance in the full array between neighbours along an axis.</summary>
    public int Stride(int axis)
    {
        int stride = 1;
        for (int later = axis + 1; later < Dimensions.Length; later++)
        {
            stride *= Dimensions[later];
        }

        return stride;
    }
}
