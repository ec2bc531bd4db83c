using SymTensorFast.Execution;
using SymTensorFast.Problems;

namespace SymTensorFast.Tests;

internal static class SampledProblems
{
    /// <summary>With curvature from these subjects. It lasts as long as the open scope of the worker's arena.</summary>
    public static TrainingProblem WithSample(this TrainingProblem problem, int[] subjects, Worker worker) =>
        problem with { Sample = PanelView.Of(new SubjectPanels(problem, subjects, worker)) };
}
