namespace SymTensorFast.Families;

/// <summary>
/// One output a class. After <see cref="Normalise"/> each predictor is a log probability, and the terms add up.
/// </summary>
internal sealed class MultinomialLikelihood : Likelihood
{
    /// <summary>The logarithm of 1e-5.</summary>
    private const double HeldOutLimit = -11.512925464970229;

    public override string Range => "a class, numbered from 0";

    public override bool Admits(double y) => y is 0 or 1;

    public override double Link(double mean) => Math.Log(mean);

    public override double Mean(double eta) => Math.Exp(eta);

    public override double Loss(double y, double eta) => y > 0 ? -eta : 0;

    public override double Score(double y, double eta) => Math.Exp(eta) - y;

    public override double Curvature(double y, double eta) => WorkingWeight(Math.Exp(eta));

    public override double WorkingWeight(double mean) => mean * (1 - mean);

    /// <summary>Bounded, as the binomial family's is.</summary>
    public override double HeldOutError(double y, double eta) => 2 * Loss(y, Math.Max(eta, HeldOutLimit));

    public override void Normalise(Span<double> etas)
    {
        double largest = double.NegativeInfinity, sum = 0;
        foreach (double eta in etas)
        {
            largest = Math.Max(largest, eta);
        }

        foreach (double eta in etas)
        {
            sum += Math.Exp(eta - largest);
        }

        foreach (ref double eta in etas)
        {
            eta = eta - largest - Math.Log(sum);
        }
    }
}
