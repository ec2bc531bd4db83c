namespace SymTensorFast.Tests;

/// <summary>Subjects of three regions and one covariate, from a generator simple enough for reference.R to repeat.</summary>
internal sealed class OutcomeSample
{
    public const int Subjects = 120;

    /// <summary>The row-major places of the lower triangle.</summary>
    public static readonly int[] Entries = [0, 3, 4, 6, 7, 8];

    private static readonly double[] Effects = [1, 2 * 0.8, -0.7, 2 * -0.5, 2 * 0.3, 0.9];
    private static readonly int[] Unpacked = [0, 1, 3, 1, 2, 4, 3, 4, 5];
    private static readonly double[] Cuts = [-1.5, 0, 1];

    private readonly double[][] _uniforms;

    public OutcomeSample()
    {
        long state = 1;
        double Next(int _) => (state = state * 48271 % int.MaxValue) / (double)int.MaxValue;
        _uniforms = [.. Enumerable.Range(0, 9 * Subjects).Select(Next).Chunk(9)];
    }

    public double[] Matrices => [.. _uniforms.SelectMany(u => Unpacked.Select(entry => u[entry] - 0.5))];

    public double[] Covariates => [.. _uniforms.Select(u => 40 + (10 * u[6]))];

    public bool[] Events => [.. _uniforms.Select(u => u[8] < 0.7)];

    /// <summary>Times are whole numbers from 0, so that many are tied.</summary>
    public double[] Response(Family family) => [.. _uniforms.Select(u => family switch
    {
        Family.Cox => Math.Floor(-5 * Math.Log(u[7]) * Math.Exp(-Linear(u))),
        Family.Ordinal => Cuts.Count(cut => Linear(u) + Math.Log(u[7] / (1 - u[7])) >= cut),
        _ => Math.Exp(Linear(u) / 2) * (0.25 + (1.5 * u[7])),
    })];

    public Dataset ToDataset(Family family, bool withWeightsAndOffset = false, double[]? response = null)
    {
        IEnumerable<int> subjects = Enumerable.Range(0, withWeightsAndOffset ? Subjects : 0);
        var data = new Dataset(
            SymmetricStack.FromDense(Matrices, Subjects, 3),
            response ?? Response(family),
            Covariates,
            [.. subjects.Select(i => 1.0 + (i % 3))],
            [.. subjects.Select(i => 0.2 * Math.Sin(i))]);
        return family == Family.Cox ? data.WithEvents(Events) : data;
    }

    private static double Linear(double[] u) => Effects.Select((effect, k) => effect * (u[k] - 0.5)).Sum() + u[6] - 0.5;
}
