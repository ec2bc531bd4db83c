
namespace SymTensorFast.Families;

internal sealed class PoissonLikelihood : SubjectLikelihood
{
    public override string Range => "0 or more";

    public override bool Admits(double y) => y >= 0;

    public override double Link(double mean) => Math.Log(mean);

    public override double Mean(double eta) => Math.Exp(eta);

    public override double Loss(double y, double eta) => Math.Exp(eta) - y + (y > 0 ? y * (Math.Log(y) - eta) : 0);

    public override double Score(double y, double eta) => Math.Exp(eta) - y;

    public override double Curvature(double y, double eta) => Math.Exp(eta);

    public override double WorkingWeight(double mean) => mean;
}
