namespace SymTensorFast.Families;

/// <summary>A family's loss for one subject, as a function of the linear predictor eta.</summary>
internal abstract class Likelihood
{
    private static readonly Likelihood[] ByFamily =
        [new GaussianLikelihood(), new BinomialLikelihood(), new PoissonLikelihood(), new GammaLikelihood(),
            new MultinomialLikelihood()];

    /// <summary>The responses that <see cref="Admits"/> accepts, in words.</summary>
    public abstract string Range { get; }

    public static Likelihood Of(Family family) => Enum.IsDefined(family)
        ? ByFamily[(int)family]
        : throw new InputException(InputProblem.InvalidOption, $"There is no family numbered {family}.");

    public abstract bool Admits(double y);

    public abstract double Link(double mean);

    public abstract double Mean(double eta);

    /// <summary>Half the unit deviance: the negative log-likelihood, less its value at a perfect fit.</summary>
    public abstract double Loss(double y, double eta);

    /// <summary>The first derivative of <see cref="Loss"/> in eta.</summary>
    public abstract double Score(double y, double eta);

    /// <summary>The second derivative of <see cref="Loss"/> in eta.</summary>
    public abstract double Curvature(double y, double eta);

    /// <summary>The expected curvature at a mean, as in iteratively reweighted least squares.</summary>
    public abstract double WorkingWeight(double mean);

    /// <summary>The error that cross-validation averages: the unit deviance.</summary>
    public virtual double HeldOutError(double y, double eta) => 2 * Loss(y, eta);

    /// <summary>Makes one subject's predictors, one an output, such that each can be treated alone.</summary>
    public virtual void Normalise(Span<double> etas)
    {
    }

    /// <summary>Turns one subject's predictors into expected responses.</summary>
    public void ToMeans(Span<double> etas)
    {
        Normalise(etas);
        foreach (ref double eta in etas)
        {
            eta = Mean(eta);
        }
    }

    protected static double XLogX(double x) => x > 0 ? x * Math.Log(x) : 0;
}
