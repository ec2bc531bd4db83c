using System.CommandLine;

namespace SymTensorFast.Cli.Options;

/// <summary>Which study to simulate.</summary>
internal sealed class SimulationOptions
{
    private const int DefaultSubjects = 500;

    private readonly Option<Shape?> _shape =
        Define.Choice<Shape>("--shape", "S", "The pattern of the true coefficients; two-box by default.");

    private readonly Option<int?> _subjects = Define.Count("--n", "N", $"The number of subjects; {DefaultSubjects} by default.");
    private readonly Option<long?> _seed = Define.Seed("Decides the data; 1 by default.");

    public Option[] All => [_shape, _subjects, _seed];

    public bool NamesShape(Invocation run) => run.Has(_shape);

    public (Shape Shape, int Subjects, long Seed) Read(Invocation run) =>
        (run.Get(_shape) ?? Shape.TwoBox, run.Get(_subjects) ?? DefaultSubjects, run.Get(_seed) ?? 1);
}
