namespace SymTensorFast.Tests.Evaluation;

/// <summary>
/// Subjects from Park and Miller's generator, so that R can draw the very same. A covariate and a confound each reach
/// every edge, and three edges and the covariate drive the response.
/// </summary>
internal sealed class PortableStudy : IDisposable
{
    public const int Subjects = 80;
    public const int Regions = 12;

    private readonly double[] _predictors = new double[Subjects];
    private long _state = 1;

    public PortableStudy()
    {
        for (int subject = 0; subject < Subjects; subject++)
        {
            double common = Next();
            Covariate[subject] = Next();
            double noise = Next();
            Confound[subject] = Next();
            double[] edges = [.. Enumerable.Range(1, Regions * (Regions - 1) / 2)
                .Select(edge => ((1 + (edge % 3)) * (Next() + (common / 2))) + (Covariate[subject] / 2) + Confound[subject])];
            Matrices.SetMatrix(subject, Matrix(edges));
            FirstEdge[subject] = edges[0];
            _predictors[subject] = ((edges[0] - edges[4] + edges[8]) / 2) + Covariate[subject] + (1.5 * noise);
        }
    }

    public SymmetricStack Matrices { get; } = new(Subjects, Regions);

    public double[] Covariate { get; } = new double[Subjects];

    public double[] Confound { get; } = new double[Subjects];

    public double[] FirstEdge { get; } = new double[Subjects];

    public Dataset Data(Family family)
    {
        var data = new Dataset(Matrices, Array.ConvertAll(_predictors, eta => Respond(family, eta)), Covariate);
        return family == Family.Cox
            ? data.WithEvents([.. Enumerable.Range(1, Subjects).Select(number => number % 4 != 0)])
            : data;
    }

    public void Dispose() => Matrices.Dispose();

    private static double Respond(Family family, double eta) => family switch
    {
        Family.Binomial => eta > 0 ? 1 : 0,
        Family.Poisson => Math.Round(Math.Exp((eta / 3) + 1)),
        Family.Cox => Math.Exp(-eta),
        Family.Ordinal => (eta > -1 ? 1 : 0) + (eta > 1 ? 1 : 0),
        _ => eta,
    };

    /// <summary>The edges fill the lower triangle row by row.</summary>
    private static double[] Matrix(double[] edges) =>
    [
        .. from row in Enumerable.Range(0, Regions)
           from column in Enumerable.Range(0, Regions)
           let last = Math.Max(row, column)
           select row == column ? 1 : edges[(last * (last - 1) / 2) + Math.Min(row, column)],
    ];

    private double Next()
    {
        _state = _state * 16807 % int.MaxValue;
        return (2.0 * _state / int.MaxValue) - 1;
    }
}
