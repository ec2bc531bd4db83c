using SymTensorFast.Kernels;

namespace SymTensorFast.Problems;

/// <summary>The part of some shared panels that belongs to one training set.</summary>
internal sealed class CurvatureSample
{
    private const int Lanes = PanelProduct.Lanes;

    /// <param name="panels">A sample of the whole data.</param>
    /// <param name="placeInTraining">A subject's index in the training set, or a negative number if it is held out.</param>
    public CurvatureSample(SubjectPanels panels, Func<int, int> placeInTraining)
    {
        Panels = panels;
        List<int> used = [];
        List<int> subjects = [];
        int[] lanes = new int[Lanes];
        for (int panel = 0; panel < panels.Count; panel++)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                int index = (panel * Lanes) + lane;
                lanes[lane] = index < panels.Subjects.Length ? placeInTraining(panels.Subjects[index]) : -1;
            }

            if (lanes.AsSpan().ContainsAnyInRange(0, int.MaxValue))
            {
                used.Add(panel);
                subjects.AddRange(lanes);
            }
        }

        Used = [.. used];
        Subjects = [.. subjects];
    }

    public SubjectPanels Panels { get; }

    /// <summary>The panels that hold a training subject.</summary>
    public int[] Used { get; }

    /// <summary>For each lane of those panels, the training subject, or a negative number.</summary>
    public int[] Subjects { get; }
}
