using SymTensorFast.Data;
using SymTensorFast.Families;
using SymTensorFast.Problems;

namespace SymTensorFast.Evaluation;

/// <summary>How the covariates-only fit regards any response at any place of the row-major responses.</summary>
internal abstract class NullModel
{
    public static NullModel Of(TrainingProblem problem, ExchangePools pools)
    {
        double[] predictors = problem.NullPredictors();
        return problem.Likelihood switch
        {
            SubjectLikelihood likelihood => new Canonical(likelihood, pools.Level(predictors)),
            CoxLikelihood => new Hazards(problem.Response, pools.Level(predictors)),
            _ => new Canonical(
                new MultinomialLikelihood(), pools.Level([.. predictors.SelectMany(eta => LogChances(problem, eta))])),
        };
    }

    /// <summary>Only the terms that join the response to the place: a trade changes no other.</summary>
    public abstract double LogLikelihood(double response, int place);

    public abstract double Score(double response, int place);

    public abstract double Curvature(double response, int place);

    /// <summary>To a trade, ordered levels are classes with these predictors.</summary>
    private static IEnumerable<double> LogChances(TrainingProblem problem, double predictor)
    {
        double[] chances = new double[problem.Data.ResponseCount];
        problem.Likelihood.Predict([predictor], problem.NullOwn, chances);
        return chances.Select(chance => Math.Log(Math.Max(chance, 1e-300)));
    }

    private sealed class Canonical(SubjectLikelihood likelihood, double[] predictors) : NullModel
    {
        public override double LogLikelihood(double response, int place) => response * predictors[place];

        public override double Score(double response, int place) => likelihood.Score(response, predictors[place]);

        public override double Curvature(double response, int place) => likelihood.Curvature(response, predictors[place]);
    }

    /// <summary>Proportional hazards, with Breslow's baseline. Censoring is taken to be alike for all.</summary>
    private sealed class Hazards : NullModel
    {
        private readonly double[] _predictors;
        private readonly double[] _risks;
        private readonly Dictionary<double, double> _cumulative = [];

        public Hazards(double[] times, double[] predictors)
        {
            _predictors = predictors;
            _risks = AtRisk.Hazards(predictors);
            double sum = 0;
            foreach ((double time, double atRisk) in times.Zip(AtRisk.Sums(times, _risks)).OrderBy(pair => Math.Abs(pair.First)))
            {
                sum += Events(time) / atRisk;
                _cumulative[Math.Abs(time)] = sum;
            }
        }

        public override double LogLikelihood(double response, int place) =>
            (Events(response) * _predictors[place]) - Curvature(response, place);

        public override double Score(double response, int place) => Curvature(response, place) - Events(response);

        /// <summary>The expected number of events.</summary>
        public override double Curvature(double response, int place) => _cumulative[Math.Abs(response)] * _risks[place];

        private static double Events(double response) => EventTimes.IsEvent(response) ? 1 : 0;
    }
}
