using System.Numerics.Tensors;
using SymTensorFast.Execution;

namespace SymTensorFast.Families;

/// <summary>Cox's partial likelihood. No shift of all the predictors changes it, so they stay centred as they start.</summary>
internal sealed class CoxLikelihood : Likelihood
{
    public override string Range => "a time";

    /// <summary>The partial deviance of one model's predictors, for each unit of weight. Weights of 0 are allowed.</summary>
    /// <param name="response">Times, negated where censored.</param>
    /// <param name="predictors">One a subject.</param>
    /// <param name="weights">The same.</param>
    /// <param name="perfect">
    /// For a resample, the <see cref="RiskSets.PerfectLosses"/> of the subjects as they are. Its own would be higher, since
    /// a subject who is drawn twice ties with itself.
    /// </param>
    public static double Deviance(double[] response, ReadOnlySpan<double> predictors, double[] weights, double[]? perfect = null)
    {
        var sets = new RiskSets(response, weights);
        double loss = Loss(sets, predictors, new double[sets.Subjects], new double[sets.EventWeights.Length]);
        if (perfect is not null)
        {
            loss += TensorPrimitives.Dot<double>(weights, sets.PerfectLosses()) - TensorPrimitives.Dot<double>(weights, perfect);
        }

        return 2 * loss / weights.Sum();
    }

    public override bool Admits(double y) => true;

    public override double Link(double mean) => 0;

    /// <summary>The prediction is the linear predictor itself.</summary>
    public override double Mean(double eta) => eta;

    /// <summary>Of the share of subjects who have an event.</summary>
    public override double WorkingWeight(double mean) => mean;

    public override double WorkingWeight(Observations observed, double[] means) =>
        WorkingWeight(((RiskSets)observed).EventWeights.Sum());

    public override Observations Observe(Dataset data, double[] weights) => new RiskSets(data.Response, weights);

    public override void RequireFittable(Observations observed)
    {
        if (((RiskSets)observed).EventWeights is [])
        {
            throw new InputException(
                InputProblem.InvalidFolds,
                $"No training subject of a fold has an event, so nothing can be fitted there. "
                + $"Use other groups or strata, or more subjects with an event.");
        }
    }

    /// <summary>The curvatures are the expected events, which bound the Hessian from above.</summary>
    public override double Evaluate(Observations observed, LinearState state, Span<double> scores, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        var sets = (RiskSets)observed;
        Span<double> risks = arena.TakeDirty<double>(sets.Subjects);
        Span<double> totals = arena.TakeDirty<double>(sets.EventWeights.Length);
        Span<double> expected = state.Curvatures;
        double loss = Loss(sets, state.Predictors, risks, totals);

        TensorPrimitives.Divide(sets.EventWeights, totals, totals);
        sets.SumOverEvents(totals, expected);
        TensorPrimitives.Multiply(expected, risks, expected);
        for (int subject = 0; subject < sets.Subjects; subject++)
        {
            scores[subject] = expected[subject] - (sets.HasEvent(subject) ? sets.Weights[subject] : 0);
        }

        return loss;
    }

    /// <summary>Each event adds the covariance of its risk set.</summary>
    public override void MultiplyByHessian(
        Observations observed, LinearState state, ReadOnlySpan<double> change, Span<double> destination, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        var sets = (RiskSets)observed;
        Span<double> risks = arena.TakeDirty<double>(sets.Subjects);
        Span<double> totals = arena.TakeDirty<double>(sets.EventWeights.Length);
        Span<double> means = arena.TakeDirty<double>(totals.Length);
        SumRisks(sets, state.Predictors, risks, totals);

        TensorPrimitives.Multiply(risks, change, destination);
        sets.SumOverSubjects(destination, means);
        for (int i = 0; i < means.Length; i++)
        {
            means[i] = sets.EventWeights[i] / totals[i] * (means[i] / totals[i]);
        }

        sets.SumOverEvents(means, destination);
        for (int subject = 0; subject < sets.Subjects; subject++)
        {
            destination[subject] = (state.Curvatures[subject] * change[subject]) - (risks[subject] * destination[subject]);
        }
    }

    /// <summary>The held-out subjects are compared with each other.</summary>
    public override double HeldOutError(Observations heldOut, Span<double> predictors, ReadOnlySpan<double> own, Arena arena)
    {
        if (heldOut.Subjects < 2)
        {
            throw new InputException(
                InputProblem.InvalidFolds,
                $"A fold holds one subject, and a Cox model is scored by comparing the subjects of a fold. Use fewer folds.");
        }

        using Arena.Scope scope = arena.Open();
        var sets = (RiskSets)heldOut;
        Span<double> totals = arena.TakeDirty<double>(sets.EventWeights.Length);
        return 2 * Loss(sets, predictors, arena.TakeDirty<double>(sets.Subjects), totals);
    }

    /// <summary>It is 0 where each event's risk is far above that of all who outlast it.</summary>
    private static double Loss(RiskSets sets, ReadOnlySpan<double> predictors, Span<double> risks, Span<double> totals)
    {
        double shift = SumRisks(sets, predictors, risks, totals);
        double loss = 0;
        for (int i = 0; i < totals.Length; i++)
        {
            loss += sets.EventWeights[i] * Math.Log(totals[i] / sets.TiedAtRisk[i]);
        }

        for (int subject = 0; subject < sets.Subjects; subject++)
        {
            loss -= sets.HasEvent(subject) ? sets.Weights[subject] * (predictors[subject] - shift) : 0;
        }

        // A risk set whose total underflows is too nearly lost for its derivatives to be trusted.
        return totals.IsEmpty || TensorPrimitives.Min<double>(totals) > 1e-290 ? loss : double.PositiveInfinity;
    }

    /// <summary>Writes each subject's weighted risk and each event's total at risk.</summary>
    /// <returns>What was taken from the predictors first, so that none overflows.</returns>
    private static double SumRisks(RiskSets sets, ReadOnlySpan<double> predictors, Span<double> risks, Span<double> totals)
    {
        double shift = TensorPrimitives.Max(predictors);
        for (int subject = 0; subject < risks.Length; subject++)
        {
            risks[subject] = sets.Weights[subject] * Math.Exp(predictors[subject] - shift);
        }

        sets.SumOverSubjects(risks, totals);
        return shift;
    }
}
