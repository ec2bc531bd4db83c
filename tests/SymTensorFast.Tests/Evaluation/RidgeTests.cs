using MathNet.Numerics.LinearAlgebra;
using SymTensorFast.Calibration;
using SymTensorFast.Evaluation;
using SymTensorFast.Execution;
using SymTensorFast.Problems;

namespace SymTensorFast.Tests.Evaluation;

public class RidgeTests
{
    private const int Entries = Scenario.Regions * Scenario.Regions;

    [Theory]
    [InlineData(Family.Gaussian, 12, 0.01)]
    [InlineData(Family.Gaussian, 60, 1)]
    [InlineData(Family.Binomial, 60, 0.03)]
    [InlineData(Family.Poisson, 60, 0.3)]
    [InlineData(Family.Gamma, 60, 0.3)]
    public void Ridge_agrees_with_Newton_on_the_full_design(Family family, int training, double shrinkage)
    {
        using Cohort cohort = new Scenario(family) { Confounded = true, Signal = 1, Subjects = 80 }.Draw(3);
        cohort.Matrices.SetMatrix(2, WithoutRegion(cohort, 2), allowMissing: true);
        cohort.Matrices.SetMatrix(70, WithoutRegion(cohort, 70), allowMissing: true);
        var split = new Split(cohort.Data, [.. Enumerable.Range(0, training)], [.. Enumerable.Range(60, 20)]);
        using var worker = new Worker();

        double[] predicted =
            RidgeBaseline.Predict(TrainingProblem.Checked(split.Training, family, worker), shrinkage, split.HeldOut, worker);

        Assert.Equal(Reference(cohort, family, training, shrinkage)[60..], predicted,
            (x, y) => Math.Abs(x - y) < 3e-3 * (1 + Math.Abs(x)));
    }

    [Fact]
    public void Tuning_shrinks_less_the_stronger_the_signal()
    {
        double[] chosen = [.. new[] { 0, 0.7, 10 }.Select(signal =>
        {
            using Cohort cohort = new Scenario { Signal = signal, Subjects = 300 }.Draw(1);
            using var worker = new Worker();
            return RidgeBaseline.Tune(TrainingProblem.Checked(cohort.Data, Family.Gaussian, worker), new(), worker).Shrinkage;
        })];

        // The best is about (1 - R²) / R²: infinite, 2 and 0.01.
        Assert.InRange(chosen[0], 10, double.PositiveInfinity);
        Assert.InRange(chosen[1], 0.3, 10);
        Assert.InRange(chosen[2], 0, 0.11);
    }

    private static double[] Dense(Cohort cohort, int subject)
    {
        double[] matrix = new double[Entries];
        cohort.Matrices.CopyMatrixTo(subject, matrix);
        return matrix;
    }

    private static double[] WithoutRegion(Cohort cohort, int subject) =>
        [.. Dense(cohort, subject)
            .Select((x, entry) => entry / Scenario.Regions == 1 || entry % Scenario.Regions == 1 ? double.NaN : x)];

    /// <summary>
    /// Fisher scoring on an intercept, the covariate and all p² entries, with missing ones at the training mean.
    /// </summary>
    private static double[] Reference(Cohort cohort, Family family, int n, double shrinkage)
    {
        double[][] rows = [.. Enumerable.Range(0, cohort.Response.Length).Select(subject => Dense(cohort, subject))];
        double[] mean = [.. Enumerable.Range(0, Entries)
            .Select(k => rows[..n].Select(row => row[k]).Where(double.IsFinite).Average())];
        Matrix<double> all = CreateMatrix.DenseOfRowArrays(rows.Select((row, i) =>
            (double[])[1, cohort.Covariates[i], .. row.Zip(mean, (x, centre) => double.IsNaN(x) ? 0 : x - centre)]));
        Matrix<double> design = all.SubMatrix(0, n, 0, all.ColumnCount);
        Vector<double> y = CreateVector.Dense(cohort.Response[..n]), beta = CreateVector.Dense<double>(all.ColumnCount);

        double ridge = shrinkage * Weight(y.Average()) * Math.Pow(design.SubMatrix(0, n, 2, Entries).FrobeniusNorm() / n, 2);
        Matrix<double> penalty = CreateMatrix.DenseDiagonal(all.ColumnCount, all.ColumnCount, k => k < 2 ? 0 : ridge);
        for (int step = 0; step < 200; step++)
        {
            Vector<double> mu = (design * beta).Map(Mean, Zeros.Include);
            Vector<double> score = family == Family.Gamma ? (mu - y).PointwiseDivide(mu) : mu - y;
            Matrix<double> information =
                design.Transpose() * CreateMatrix.DenseOfDiagonalVector(mu.Map(Weight, Zeros.Include)) * design / n;
            beta -= (information + penalty).Solve((score * design / n) + (penalty * beta)) / 4;
        }

        return [.. (all * beta).Select(Mean)];

        double Mean(double eta) =>
            family switch { Family.Gaussian => eta, Family.Binomial => 1 / (1 + Math.Exp(-eta)), _ => Math.Exp(eta) };

        double Weight(double mu) => family switch { Family.Binomial => mu * (1 - mu), Family.Poisson => mu, _ => 1 };
    }
}
