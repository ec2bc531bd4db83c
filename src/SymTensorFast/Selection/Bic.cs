using SymTensorFast.Families;
using SymTensorFast.Fitting;
using SymTensorFast.Problems;

namespace SymTensorFast.Selection;

/// <summary>The Bayesian information criterion, as exp(BIC / subjects), which can be compared as a held-out error can.</summary>
internal static class Bic
{
    public static double Of(Fitter fitter)
    {
        double loss = fitter.Iterate.Smooth - fitter.Objective.RidgeTerm(fitter.Iterate);
        return Of(fitter.Problem, loss, fitter.Iterate.Parameters.Length - fitter.Iterate.Parameters.Span.Count(0));
    }

    /// <param name="problem">The subjects.</param>
    /// <param name="loss">Half their mean deviance.</param>
    /// <param name="nonZeros">The parameters beside the covariates' effects.</param>
    public static double Of(TrainingProblem problem, double loss, int nonZeros)
    {
        double values = problem.Subjects * (problem.Likelihood.IsQuadratic ? problem.Outputs : 1);
        double parameters = nonZeros + problem.NullEffects.Length + problem.NullOwn.Length;

        // Near as many parameters as responses, any model fits, and the criterion falls without end.
        if (nonZeros > 0 && parameters > values / 2)
        {
            return double.MaxValue;
        }

        bool hasDispersion = problem.Likelihood is GaussianLikelihood or GammaLikelihood or InverseGaussianLikelihood;
        return (hasDispersion ? 2 * loss : Math.Exp(2 * loss)) * Math.Pow(values, parameters / values);
    }
}
