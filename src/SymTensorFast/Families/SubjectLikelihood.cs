using System.Runtime.CompilerServices;
using SymTensorFast.Execution;

namespace SymTensorFast.Families;

/// <summary>A loss that is a sum over subjects, each term a function of that subject's linear predictor eta.</summary>
internal abstract class SubjectLikelihood : Likelihood
{
    /// <summary>Half the unit deviance: the negative log-likelihood, less its value at a perfect fit.</summary>
    public abstract double Loss(double y, double eta);

    /// <summary>The first derivative of <see cref="Loss"/> in eta.</summary>
    public abstract double Score(double y, double eta);

    /// <summary>The second derivative of <see cref="Loss"/> in eta.</summary>
    public abstract double Curvature(double y, double eta);

    /// <summary>One subject's unit deviance.</summary>
    public virtual double HeldOutError(double y, double eta) => 2 * Loss(y, eta);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Evaluate(Observations observed, LinearState state, Span<double> scores, Arena arena)
    {
        Span<double> predictors = state.Predictors;
        Span<double> curvatures = state.Curvatures;
        NormaliseAll(predictors, observed.Outputs, arena);
        double loss = 0;
        for (int output = 0; output < observed.Outputs; output++)
        {
            for (int subject = 0; subject < observed.Subjects; subject++)
            {
                int place = (output * observed.Subjects) + subject;
                double y = observed.Response[(subject * observed.Outputs) + output];
                double weight = observed.Weights[subject];
                loss += weight * Loss(y, predictors[place]);
                scores[place] = weight * Score(y, predictors[place]);
                curvatures[place] = weight * Curvature(y, predictors[place]);
            }
        }

        return loss;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double HeldOutError(Observations heldOut, Span<double> predictors, ReadOnlySpan<double> own, Arena arena)
    {
        NormaliseAll(predictors, heldOut.Outputs, arena);
        double error = 0;
        for (int output = 0; output < heldOut.Outputs; output++)
        {
            for (int subject = 0; subject < heldOut.Subjects; subject++)
            {
                double y = heldOut.Response[(subject * heldOut.Outputs) + output];
                error += heldOut.Weights[subject] * HeldOutError(y, predictors[(output * heldOut.Subjects) + subject]);
            }
        }

        return error;
    }

    protected static double XLogX(double x) => x > 0 ? x * Math.Log(x) : 0;

    private void NormaliseAll(Span<double> predictors, int outputs, Arena arena)
    {
        if (FreeOutputs(outputs) == outputs)
        {
            return;
        }

        using Arena.Scope scope = arena.Open();
        Span<double> etas = arena.TakeDirty<double>(outputs);
        int subjects = predictors.Length / outputs;
        for (int subject = 0; subject < subjects; subject++)
        {
            for (int output = 0; output < outputs; output++)
            {
                etas[output] = predictors[(output * subjects) + subject];
            }

            Normalise(etas);
            for (int output = 0; output < outputs; output++)
            {
                predictors[(output * subjects) + subject] = etas[output];
            }
        }
    }
}
