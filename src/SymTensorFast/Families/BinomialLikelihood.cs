using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;

namespace SymTensorFast.Families;

internal sealed class BinomialLikelihood : SubjectLikelihood
{
    /// <summary>The log odds of a probability of 1 - 1e-5.</summary>
    private const double HeldOutLimit = 11.512915464920228;

    public override string Range => "from 0 to 1";

    public override bool Admits(double y) => y is >= 0 and <= 1;

    public override double Link(double mean) => Math.Log(mean / (1 - mean));

    public override double Mean(double eta) => 1 / (1 + Math.Exp(-eta));

    public override double Loss(double y, double eta) =>
        Math.Max(eta, 0) - (y * eta) + Math.Log(1 + Math.Exp(-Math.Abs(eta))) + Saturated(y);

    public override double Score(double y, double eta) => Mean(eta) - y;

    public override double Curvature(double y, double eta) => Mean(eta) * Mean(-eta);

    /// <summary>The exponentials and logarithms are most of the cost, so they are taken a vector at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Evaluate(Observations observed, LinearState state, Span<double> scores, Arena arena)
    {
        if (observed.Outputs > 1)
        {
            return base.Evaluate(observed, state, scores, arena);
        }

        using Arena.Scope scope = arena.Open();
        ReadOnlySpan<double> predictors = state.Predictors;
        Span<double> curvatures = state.Curvatures;
        Span<double> odds = arena.TakeDirty<double>(observed.Subjects);
        Span<double> logarithms = arena.TakeDirty<double>(odds.Length);
        TensorPrimitives.CopySign(predictors, -1, odds);
        TensorPrimitives.Exp(odds, odds);
        TensorPrimitives.Add(odds, 1, logarithms);
        TensorPrimitives.Log(logarithms, logarithms);
        double loss = 0;
        for (int subject = 0; subject < odds.Length; subject++)
        {
            double y = observed.Response[subject];
            double eta = predictors[subject];
            double weight = observed.Weights[subject];
            double likelier = 1 / (1 + odds[subject]);
            double rarer = odds[subject] * likelier;
            double isPositive = (1 + double.CopySign(1, eta)) / 2;
            loss += weight * (((isPositive - y) * eta) + logarithms[subject] + Saturated(y));
            scores[subject] = weight * (isPositive - y - double.CopySign(rarer, eta));
            curvatures[subject] = weight * rarer * likelier;
        }

        return loss;
    }

    public override double WorkingWeight(double mean) => mean * (1 - mean);

    /// <summary>Bounded, or one subject of a small site that a fold sees in one class only would decide the error.</summary>
    public override double HeldOutError(double y, double eta) => 2 * Loss(y, Math.Clamp(eta, -HeldOutLimit, HeldOutLimit));

    /// <summary>It is 0 for both classes, which are told from proportions without a branch on the class.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Saturated(double y) => y * (1 - y) == 0 ? 0 : XLogX(y) + XLogX(1 - y);
}
