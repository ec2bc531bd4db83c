using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Families;

/// <summary>
/// Proportional odds: the log odds of a level of k or below are threshold k less the linear predictor. The thresholds are
/// solved for at every evaluation, so no shift of all the predictors changes the loss.
/// </summary>
/// <remarks>
/// A level's probability is σ(upper - eta) σ(eta - lower) (1 - exp(lower - upper)), for the thresholds around it. So the
/// loss is two logistic ones and a term of the gap, and no two probabilities are ever subtracted.
/// </remarks>
internal sealed class OrdinalLikelihood : Likelihood
{
    private const int MostSteps = 200;

    /// <summary>After a Newton step that promises less than this, only rounding is left. It also damps each step.</summary>
    private const double Tolerance = 1e-10;

    /// <summary>A logistic loss is far from quadratic beyond this. Later steps may be multiples of it.</summary>
    private const double LongestStep = 3;

    /// <summary>The loss at a probability of 1e-5, as for other classes.</summary>
    private const double HeldOutLimit = 11.512925464970229;

    public override string Range => "a level, numbered from 0";

    public static double ExpectedLevel(ReadOnlySpan<double> probabilities)
    {
        double sum = 0;
        for (int level = 1; level < probabilities.Length; level++)
        {
            sum += level * probabilities[level];
        }

        return sum;
    }

    public override bool Admits(double y) => y is 0 or 1;

    public override double Link(double mean) => 0;

    /// <summary>It takes the thresholds to say more than the linear predictor does.</summary>
    public override double Mean(double eta) => eta;

    /// <summary>What a level with this share of the subjects adds.</summary>
    public override double WorkingWeight(double mean) => mean * (1 - (mean * mean)) / 3;

    public override double WorkingWeight(Observations observed, double[] means) => ((Levels)observed).Shares.Sum(WorkingWeight);

    public override Dataset Code(Dataset data) => Of(Family.Multinomial).Code(data);

    public override Observations Observe(Dataset data, double[] weights)
    {
        double[] levels = data.LeadingResponse();
        double[] shares = new double[data.ResponseCount];
        for (int subject = 0; subject < levels.Length; subject++)
        {
            shares[(int)levels[subject]] += weights[subject];
        }

        return new Levels(levels, weights, shares);
    }

    public override void RequireFittable(Observations observed)
    {
        double[] shares = ((Levels)observed).Shares;
        if (Array.IndexOf(shares, 0) is >= 0 and int level)
        {
            throw new InputException(
                InputProblem.InvalidFolds,
                $"No training subject of a fold has level {level + 1} of {shares.Length}, counting from the lowest, so its "
                + $"thresholds cannot be fitted there. Merge that level with a neighbour, or use other groups or strata.");
        }
    }

    public override double[] OwnParameters(Observations observed)
    {
        double[] shares = ((Levels)observed).Shares;
        double LogOddsBelow(int level) => Math.Log(shares[..level].Sum() / shares[level..].Sum());
        return [.. Enumerable.Range(1, shares.Length - 1).Select(LogOddsBelow)];
    }

    public override double Evaluate(Observations observed, LinearState state, Span<double> scores, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int count = state.Own.Length;
        Span<double> gradient = arena.TakeDirty<double>(count);
        Span<double> hessian = arena.TakeDirty<double>(count * count);
        Span<double> step = arena.TakeDirty<double>(count);
        double loss = Differentiate((Levels)observed, state, scores, gradient, hessian);
        double decrement = double.PositiveInfinity;
        for (int round = 0; round < MostSteps && decrement > Tolerance; round++)
        {
            if (!double.IsFinite(loss) || !Cholesky.TryFactor(hessian, count))
            {
                return double.PositiveInfinity;
            }

            gradient.CopyTo(step);
            Cholesky.Solve(hessian, count, step);
            decrement = TensorPrimitives.Dot<double>(gradient, step);
            if (decrement <= Tolerance * Tolerance)
            {
                break;
            }

            double length = Math.Min(1, (round + 1) * LongestStep / Math.Abs(TensorPrimitives.MaxMagnitude<double>(step)));
            double bound = loss + (Tolerance * (1 + loss));
            TensorPrimitives.MultiplyAdd(step, -length, state.Own, state.Own);
            loss = Differentiate((Levels)observed, state, scores, gradient, hessian);
            while (!(loss <= bound) && length > 1e-15)
            {
                length /= 2;
                TensorPrimitives.MultiplyAdd(step, length, state.Own, state.Own);
                loss = Differentiate((Levels)observed, state, scores, gradient, hessian);
            }
        }

        return loss;
    }

    /// <summary>The thresholds follow the change, which takes some of the curvature away.</summary>
    public override void MultiplyByHessian(
        Observations observed, LinearState state, ReadOnlySpan<double> change, Span<double> destination, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int count = state.Own.Length;
        Span<double> hessian = arena.Take<double>(count * count);
        Span<double> moves = arena.Take<double>(count);
        Span<double> uppers = arena.Take<double>(observed.Subjects);
        for (int subject = 0; subject < observed.Subjects; subject++)
        {
            int level = (int)observed.Response[subject];
            uppers[subject] = observed.Weights[subject] * Side.Upper(level, state.Predictors[subject], state.Own).Curvature;
            double lower = state.Curvatures[subject] - uppers[subject];
            Add(level, uppers[subject] * change[subject], lower * change[subject], moves, stride: 1);
            Add(level, uppers[subject], lower, hessian, stride: count + 1);
        }

        AddGaps((Levels)observed, state.Own, arena.Take<double>(count), hessian);
        if (Cholesky.TryFactor(hessian, count))
        {
            Cholesky.Solve(hessian, count, moves);
        }

        for (int subject = 0; subject < observed.Subjects; subject++)
        {
            int level = (int)observed.Response[subject];
            double upperMove = moves[Math.Min(level, count - 1)];
            double lowerMove = moves[Math.Max(level - 1, 0)];
            double lower = state.Curvatures[subject] - uppers[subject];
            destination[subject] = (uppers[subject] * (change[subject] - upperMove)) + (lower * (change[subject] - lowerMove));
        }
    }

    public override double HeldOutError(Observations heldOut, Span<double> predictors, ReadOnlySpan<double> own, Arena arena)
    {
        double error = 0;
        for (int subject = 0; subject < heldOut.Subjects; subject++)
        {
            double loss = Loss((int)heldOut.Response[subject], predictors[subject], own);
            error += heldOut.Weights[subject] * Math.Min(loss, HeldOutLimit);
        }

        return 2 * error;
    }

    /// <summary>One probability a level.</summary>
    public override void Predict(Span<double> etas, ReadOnlySpan<double> own, Span<double> destination)
    {
        double eta = etas[0];
        for (int level = 0; level < destination.Length; level++)
        {
            destination[level] = Math.Exp(-Loss(level, eta, own));
        }
    }

    private static double Loss(int level, double eta, ReadOnlySpan<double> thresholds)
    {
        double gapLoss = level > 0 && level < thresholds.Length ? GapLoss(thresholds[level] - thresholds[level - 1]) : 0;
        return Side.Upper(level, eta, thresholds).Loss + Side.Lower(level, eta, thresholds).Loss + gapLoss;
    }

    private static double GapLoss(double gap) => -Math.Log(1 - Math.Exp(-gap));

    /// <summary>The loss and its derivatives in the predictors and thresholds. NaN if those are out of order.</summary>
    private static double Differentiate(
        Levels levels, LinearState state, Span<double> scores, Span<double> gradient, Span<double> hessian)
    {
        gradient.Clear();
        hessian.Clear();
        double loss = 0;
        for (int subject = 0; subject < levels.Subjects; subject++)
        {
            int level = (int)levels.Response[subject];
            double weight = levels.Weights[subject];
            var upper = Side.Upper(level, state.Predictors[subject], state.Own);
            var lower = Side.Lower(level, state.Predictors[subject], state.Own);
            loss += weight * (upper.Loss + lower.Loss);
            scores[subject] = weight * (upper.Slope - lower.Slope);
            state.Curvatures[subject] = weight * (upper.Curvature + lower.Curvature);
            Add(level, -weight * upper.Slope, weight * lower.Slope, gradient, stride: 1);
            Add(level, weight * upper.Curvature, weight * lower.Curvature, hessian, stride: gradient.Length + 1);
        }

        return loss + AddGaps(levels, state.Own, gradient, hessian);
    }

    /// <summary>Adds to the entries of the thresholds around a level, in a vector or on a diagonal.</summary>
    private static void Add(int level, double upper, double lower, Span<double> sums, int stride)
    {
        if (level * stride < sums.Length)
        {
            sums[level * stride] += upper;
        }

        if (level > 0)
        {
            sums[(level - 1) * stride] += lower;
        }
    }

    /// <summary>Returns the gaps' loss, and adds its derivatives and the damping. The Hessian is a lower triangle.</summary>
    private static double AddGaps(Levels levels, ReadOnlySpan<double> thresholds, Span<double> gradient, Span<double> hessian)
    {
        int count = thresholds.Length;
        double loss = 0;
        hessian[0] += Tolerance;
        for (int level = 1; level < count; level++)
        {
            double gap = thresholds[level] - thresholds[level - 1];
            double share = levels.Shares[level];
            double slope = 1 / (Math.Exp(gap) - 1);
            double curvature = share * slope * (1 + slope);
            loss += share * GapLoss(gap);
            Add(level, -share * slope, share * slope, gradient, stride: 1);
            Add(level, curvature + Tolerance, curvature, hessian, stride: count + 1);
            hessian[(level * count) + level - 1] -= curvature;
        }

        return loss;
    }

    /// <summary>The response is each subject's level, and a share is the weight of all who have a level.</summary>
    private sealed record Levels(double[] Response, double[] Weights, double[] Shares) : Observations(Response, 1, Weights);

    /// <summary>The logistic loss of a predictor's excess over a threshold of its level, with its derivatives.</summary>
    private readonly record struct Side(double Loss, double Slope, double Curvature)
    {
        public static Side Upper(int level, double eta, ReadOnlySpan<double> thresholds) =>
            level < thresholds.Length ? Of(eta - thresholds[level]) : default;

        public static Side Lower(int level, double eta, ReadOnlySpan<double> thresholds) =>
            level > 0 ? Of(thresholds[level - 1] - eta) : default;

        private static Side Of(double excess)
        {
            double odds = Math.Exp(-Math.Abs(excess));
            double likelier = 1 / (1 + odds);
            double rarer = odds * likelier;
            return new(Math.Max(excess, 0) - Math.Log(likelier), excess > 0 ? likelier : rarer, rarer * likelier);
        }
    }
}
