namespace SymTensorFast.Families;

internal sealed class BinomialLikelihood : SubjectLikelihood
{
    /// <summary>The log odds of a probability of 1 - 1e-5.</summary>
    private const double HeldOutLimit = 11.512915464920228;

    public override string Range => "from 0 to 1";

    public override bool Admits(double y) => y is >= 0 and <= 1;

    public override double Link(double mean) => Math.Log(mean / (1 - mean));

    public override double Mean(double eta) => 1 / (1 + Math.Exp(-eta));

    public override double Loss(double y, double eta) => Terms(y, eta).Loss;

    public override double Score(double y, double eta) => Mean(eta) - y;

    public override double Curvature(double y, double eta) => Terms(y, eta).Curvature;

    /// <summary>The three share one exponential, which is most of their cost.</summary>
    protected override (double Loss, double Score, double Curvature) Terms(double y, double eta)
    {
        double odds = Math.Exp(-Math.Abs(eta));
        double likelier = 1 / (1 + odds);
        double saturated = y is 0 or 1 ? 0 : XLogX(y) + XLogX(1 - y);
        double loss = Math.Max(eta, 0) - (y * eta) + Math.Log(1 + odds) + saturated;
        return (loss, (eta >= 0 ? likelier : odds * likelier) - y, odds * likelier * likelier);
    }

    public override double WorkingWeight(double mean) => mean * (1 - mean);

    /// <summary>Bounded, or one subject of a small site that a fold sees in one class only would decide the error.</summary>
    public override double HeldOutError(double y, double eta) => 2 * Loss(y, Math.Clamp(eta, -HeldOutLimit, HeldOutLimit));
}
