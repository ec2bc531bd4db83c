namespace SymTensorFast.Families;

/// <summary>With the log link and unit dispersion.</summary>
internal sealed class InverseGaussianLikelihood : SubjectLikelihood
{
    /// <summary>As a share of the expected curvature.</summary>
    private const double LeastCurvature = 0.01;

    public override string Range => "above 0";

    public override bool Admits(double y) => y > 0;

    public override double Link(double mean) => Math.Log(mean);

    public override double Mean(double eta) => Math.Exp(eta);

    public override double Loss(double y, double eta)
    {
        double excess = (y * Math.Exp(-eta)) - 1;
        return excess * excess / (2 * y);
    }

    public override double Score(double y, double eta)
    {
        double inverseMean = Math.Exp(-eta);
        return (1 - (y * inverseMean)) * inverseMean;
    }

    /// <summary>The loss is concave where the mean is above twice the response, and a solver needs a positive value.</summary>
    public override double Curvature(double y, double eta)
    {
        double inverseMean = Math.Exp(-eta);
        return Math.Max((2 * y * inverseMean) - 1, LeastCurvature) * inverseMean;
    }

    public override double WorkingWeight(double mean) => 1 / mean;
}
