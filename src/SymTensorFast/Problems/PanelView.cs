using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Kernels;

namespace SymTensorFast.Problems;

/// <summary>The part of some shared panels that holds one set of subjects.</summary>
/// <param name="Panels">Of the whole data, or of a sample of it.</param>
/// <param name="Used">The panels that hold a subject of the set.</param>
/// <param name="Subjects">For each lane of those panels, the subject's place in the set, or a negative number.</param>
internal sealed record PanelView(SubjectPanels Panels, int[] Used, int[] Subjects)
{
    /// <summary>Where each of all the panels stands among those in use, or -1.</summary>
    private readonly int[] _places = PlacesOf(Used, Panels.Count);

    /// <summary>The lanes of one of all the panels; none if it is not in use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> SubjectsOf(int panel) =>
        _places[panel] < 0 ? [] : Subjects.AsSpan(_places[panel] * Panel.Lanes, Panel.Lanes);
    /// <param name="panels">The panels.</param>
    /// <param name="set">Subjects of the whole data, in rising order; null for all.</param>
    public static PanelView Of(SubjectPanels panels, int[]? set = null)
    {
        List<int> used = [];
        List<int> subjects = [];
        int[] lanes = new int[Panel.Lanes];
        for (int panel = 0; panel < panels.Count; panel++)
        {
            for (int lane = 0; lane < Panel.Lanes; lane++)
            {
                int subject = panels.Subjects[(panel * Panel.Lanes) + lane];
                lanes[lane] = set is null ? subject : Array.BinarySearch(set, subject);
            }

            if (lanes.AsSpan().ContainsAnyInRange(0, int.MaxValue))
            {
                used.Add(panel);
                subjects.AddRange(lanes);
            }
        }

        return new PanelView(panels, [.. used], [.. subjects]);
    }

    /// <summary>At most so many panels, in a random but fixed order, so that every prefix is a fair sample too.</summary>
    public PanelView Sample(int mostPanels)
    {
        int[] order = [.. Enumerable.Range(0, Used.Length)];
        new SeededRandom(0).Shuffle<int>(order);
        order = order[..Math.Min(order.Length, mostPanels)];
        int[] subjects = new int[order.Length * Panel.Lanes];
        for (int i = 0; i < order.Length; i++)
        {
            Subjects.AsSpan(order[i] * Panel.Lanes, Panel.Lanes).CopyTo(subjects.AsSpan(i * Panel.Lanes));
        }

        return new PanelView(Panels, Array.ConvertAll(order, place => Used[place]), subjects);
    }

    /// <summary>The weighted sum of the subjects' square norms.</summary>
    public double Squares(double[] weights)
    {
        double sum = 0;
        for (int lane = 0; lane < Subjects.Length; lane++)
        {
            int place = (Used[lane / Panel.Lanes] * Panel.Lanes) + (lane % Panel.Lanes);
            sum += Subjects[lane] >= 0 ? weights[Subjects[lane]] * Panels.Squares[place] : 0;
        }

        return sum * Panels.Scale * Panels.Scale;
    }

    private static int[] PlacesOf(int[] used, int count)
    {
        int[] places = new int[count];
        Array.Fill(places, -1);
        for (int place = 0; place < used.Length; place++)
        {
            places[used[place]] = place;
        }

        return places;
    }
}
