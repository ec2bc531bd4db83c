
namespace SymTensorFast.Families;

internal sealed class GaussianLikelihood : SubjectLikelihood
{
    public override string Range => "any number";

    public override bool IsQuadratic => true;

    public override bool Admits(double y) => true;

    public override double Link(double mean) => mean;

    public override double Mean(double eta) => eta;

    public override double Loss(double y, double eta) => (eta - y) * (eta - y) / 2;

    public override double Score(double y, double eta) => eta - y;

    public override double Curvature(double y, double eta) => 1;

    public override double WorkingWeight(double mean) => 1;
}
