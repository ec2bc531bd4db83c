using SymTensorFast.Data;
using SymTensorFast.Solvers;

namespace SymTensorFast.Terms;

/// <summary>Where a factor lies among the parameters, and the axis that it runs along.</summary>
internal readonly record struct Slot(int Offset, int Axis);

/// <summary>
/// Every method as one thing: C is a sum of terms, and a term is its scale times the outer product of one factor an axis.
/// Axis 0 runs over the outputs. Its factor is a Tucker core entry, or a component's weights for several outputs, or absent.
/// </summary>
internal sealed class Factorisation
{
    public Factorisation(Setting setting, Layout layout, int outputs)
    {
        (Method, Dimensions) = (setting.Options.Method, [outputs, .. layout.Dimensions]);
        Ranks = setting.RanksFor(layout);
        List<Slot> slots = [];
        int[] firsts = new int[layout.Order];
        int used = 0;
        for (int mode = 0; mode < (IsSymmetric ? 1 : layout.Order); mode++)
        {
            firsts[mode] = used;
            for (int r = 0; r < Ranks[mode]; r++, used += layout.Dimensions[mode])
            {
                slots.Add(new Slot(used, mode + 1));
            }
        }

        int terms = HasCore ? Ranks.Aggregate(1, (product, rank) => product * rank) : setting.Rank;
        int lead = HasCore || HasWeights ? outputs : 0;
        (Slots, Parameters) = ([.. slots], used + (terms * lead));
        Penalised = HasWeights ? used : Parameters;
        Terms = new int[terms][];
        for (int term = 0; term < terms; term++)
        {
            Terms[term] = new int[Dimensions.Length];
            Terms[term][0] = lead == 0 ? -1 : used + (term * lead);
            for (int mode = layout.Order - 1, rest = term; mode >= 0; rest /= Ranks[mode--])
            {
                Terms[term][mode + 1] = firsts[mode] + ((HasCore ? rest % Ranks[mode] : term) * layout.Dimensions[mode]);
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
