using MathNet.Numerics.Distributions;

namespace SymTensorFast.Calibration;

internal enum Grouping
{
    None,

    /// <summary>One to four scans a subject, which share the response and half the variance of the matrix.</summary>
    Scans,

    /// <summary>One to three relatives, who share half the variance of the response, the covariate and the matrix.</summary>
    Families,

    /// <summary>Sites of 5 to 20 subjects, who share the same.</summary>
    Sites,
}

/// <summary>A small study with the kinds of dependence that make a careless permutation test find too much.</summary>
internal sealed record Scenario(Family Family = Family.Gaussian, Grouping Grouping = Grouping.None)
{
    public const int Regions = 6;

    /// <summary>Whether a covariate drives both the response and the edges among the first three regions.</summary>
    public bool Confounded { get; init; }

    /// <summary>Whether that covariate is removed from the edges, and is no predictor.</summary>
    public bool AsConfound { get; init; }

    /// <summary>The effect of those edges, beyond the covariate, as a standard deviation of the linear predictor.</summary>
    public double Signal { get; init; }

    /// <summary>Whether the noise of both the response and the matrix grows with the covariate.</summary>
    public bool UnequalNoise { get; init; }

    public int Subjects { get; init; } = 100;

    public Cohort Draw(int seed)
    {
        var random = new Random(seed);
        var matrices = new SymmetricStack(Subjects, Regions);
        double[] response = new double[Subjects], covariates = new double[Subjects];
        int[] groups = new int[Subjects];
        for (int subject = 0, group = 0; subject < Subjects; group++)
        {
            double[] shared = Normals(random);
            for (int member = 0, size = GroupSize(random); member < size && subject < Subjects; member++, subject++)
            {
                double[] own = [.. Normals(random).Zip(shared, (alone, together) => (alone + together) / Math.Sqrt(2))];
                double[] traits = Grouping == Grouping.Scans ? shared : own;
                double covariate = Confounded ? traits[^1] : 0, noise = UnequalNoise ? Math.Exp(covariate / 2) : 1;
                double edges = (traits[Regions] + traits[2 * Regions] + traits[(2 * Regions) + 1]) / Math.Sqrt(3);
                matrices.SetMatrix(subject, Matrix(own, noise, covariate));
                (groups[subject], covariates[subject]) = (group, covariate);
                response[subject] = Grouping == Grouping.Scans && member > 0
                    ? response[subject - 1]
                    : Respond(covariate + (Signal * edges), noise * traits[^2], random);
            }
        }

        return new Cohort(matrices, response, Confounded ? covariates : [], Grouping == Grouping.None ? null : groups)
        {
            HasEvents = Family == Family.Cox,
            Confounds = AsConfound ? 1 : 0,
        };
    }

    /// <summary>One an entry of the matrix, one for the response's noise, and one for the covariate.</summary>
    private static double[] Normals(Random random) => [.. Normal.Samples(random, 0, 1).Take((Regions * Regions) + 2)];

    private static double[] Matrix(double[] normals, double noise, double covariate) =>
    [
        .. from row in Enumerable.Range(0, Regions)
           from column in Enumerable.Range(0, Regions)
           let last = Math.Max(row, column)
           select row == column ? 1 : (noise * normals[(last * Regions) + Math.Min(row, column)]) + (last < 3 ? covariate : 0),
    ];

    private static double Censor(double time, double followUp) => time <= followUp ? time : -followUp;

    private int GroupSize(Random random) => Grouping switch
    {
        Grouping.Scans => random.Next(1, 5),
        Grouping.Families => random.Next(1, 4),
        Grouping.Sites => random.Next(5, 21),
        _ => 1,
    };

    /// <summary>The noise is a normal value, so that a group can share part of it in every family.</summary>
    private double Respond(double predictor, double noise, Random random) => Family switch
    {
        Family.Binomial => Normal.CDF(0, 1, noise) < 1 / (1 + Math.Exp(-1.5 * predictor)) ? 1 : 0,
        Family.Poisson => Poisson.Sample(random, Math.Exp(1 + (predictor / 2) + (noise / 3))),
        Family.Gamma or Family.InverseGaussian => Math.Exp((predictor + noise) / 2),
        Family.Ordinal => Math.Clamp(Math.Floor((predictor + noise) / 1.5) + 2, 0, 3),
        Family.Cox => Censor(-Math.Log(Normal.CDF(0, 1, noise)) * Math.Exp(-predictor), 4 * random.NextDouble()),
        _ => predictor + noise,
    };
}
