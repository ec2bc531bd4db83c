
namespace SymTensorFast.Families;

/// <summary>With the log link and unit dispersion.</summary>
internal sealed class GammaLikelihood : SubjectLikelihood
{
    public override string Range => "above 0";

    public override bool Admits(double y) => y > 0;

    public override double Link(double mean) => Math.Log(mean);

    public override double Mean(double eta) => Math.Exp(eta);

    public override double Loss(double y, double eta) => (y * Math.Exp(-eta)) - 1 + eta - Math.Log(y);

    public override double Score(double y, double eta) => 1 - (y * Math.Exp(-eta));

    public override double Curvature(double y, double eta) => y * Math.Exp(-eta);

    public override double WorkingWeight(double mean) => 1;
}
