using SymTensorFast.Data;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Sampling;

namespace SymTensorFast;

/// <summary>Simulated data: the paper's studies on 64 regions, and realistic cohorts of any size.</summary>
public static class Simulation
{
    private const int Regions = ShapeMask.Regions;
    private const int CovariateCount = SubjectSampler.CovariateCount;
    private const double FocalLogOdds = 1.2;
    private const double DiffuseLogOdds = 0.6;

    /// <summary>The coefficient matrix of a shape: 64 x 64, row-major, symmetric, all 0 or 1.</summary>
    /// <exception cref="InputException">There is no such shape.</exception>
    public static double[] Truth(Shape shape)
    {
        double[] truth = new double[Regions * Regions];
        for (int entry = 0; entry < truth.Length; entry++)
        {
            truth[entry] = ShapeMask.Covers(shape, entry / Regions, entry % Regions) ? 1 : 0;
        }

        return truth;
    }

    /// <summary>Draws y = &lt;truth, X&gt; + z1 + ... + z5 + noise, with each z and the noise standard normal.</summary>
    /// <param name="shape">The pattern of the true coefficients.</param>
    /// <param name="subjects">How many to draw. A larger study with the same seed begins with the same subjects.</param>
    /// <param name="seed">Fixes the data, whatever the thread count, vector width or linear algebra library.</param>
    /// <param name="precision">How the matrices are stored.</param>
    /// <param name="maxThreads">The most threads to use; 0 for one a core.</param>
    /// <remarks>Each X is a random correlation matrix with uniformly drawn eigenvalues (Davies and Higham, 2000).</remarks>
    /// <exception cref="InputException">An argument is out of range, or the matrices cannot fit in memory.</exception>
    public static SimulatedStudy Generate(
        Shape shape, int subjects, long seed, Precision precision = Precision.Double, int maxThreads = 0)
    {
        ParallelOptions threads = Threads(maxThreads);
        double[] truth = Truth(shape);
        var matrices = new SymmetricStack(subjects, Regions, precision);
        double[] response = new double[subjects];
        double[] covariates = new double[checked(subjects * CovariateCount)];
        var sampler = new SubjectSampler(truth, Regions, seed);
        Fill(matrices, threads, (subject, packed) =>
        {
            Span<double> own = covariates.AsSpan(subject * CovariateCount, CovariateCount);
            response[subject] = sampler.Draw(subject, packed, own);
        });

        return new SimulatedStudy(matrices, response, covariates, truth);
    }

    /// <summary>Draws a cohort that is as hard to fit as a real one, because its edges are far from independent.</summary>
    /// <param name="subjects">How many to draw; 2 or more.</param>
    /// <param name="regions">6 or more. Each of the three true sub-networks has 12 of them, or a third if that is fewer.</param>
    /// <param name="seed">Fixes the data, whatever the thread count or linear algebra library.</param>
    /// <param name="precision">How the matrices are stored.</param>
    /// <param name="maxThreads">The most threads to use; 0 for one a core.</param>
    /// <remarks>Each matrix correlates 120 time points of signals that mix a global mode, 17 networks and noise.</remarks>
    /// <exception cref="InputException">An argument is out of range, or the matrices cannot fit in memory.</exception>
    public static SimulatedCohort GenerateCohort(
        int subjects, int regions, long seed, Precision precision = Precision.Double, int maxThreads = 0) =>
        DrawCohort(new CohortDesign(Math.Max(regions, 0)), subjects, seed, precision, maxThreads);

    /// <summary>As <see cref="GenerateCohort"/>. The matrices do not depend on the design's sub-networks.</summary>
    internal static SimulatedCohort DrawCohort(
        CohortDesign design, int subjects, long seed, Precision precision = Precision.Double, int maxThreads = 0)
    {
        ParallelOptions threads = Threads(maxThreads);
        if (subjects < 2)
        {
            throw new InputException(InputProblem.SizeMismatch, $"A cohort needs at least 2 subjects, not {subjects}.");
        }

        // Negative streams, so that folds shuffled with the cohort's own seed are independent of it.
        var shared = new SeededRandom(seed, long.MinValue);
        var matrices = new SymmetricStack(subjects, design.Regions, precision);
        var sampler = new ConnectomeSampler(design.Regions, ref shared);
        var diffuse = CohortOutcome.Diffuse(design.Regions, subjects, ref shared);
        double[][] factors = design.DrawFactors(ref shared);
        var focal = CohortOutcome.Focal(factors, subjects);
        Fill(matrices, threads, (subject, packed) =>
        {
            var random = new SeededRandom(seed, ~subject);
            sampler.Draw(ref random, packed);
            focal.Observe(subject, packed);
            diffuse.Observe(subject, packed);
        });

        focal.Finish(ref shared);
        diffuse.Finish(ref shared);
        double[] cases = new double[subjects];
        for (int subject = 0; subject < subjects; subject++)
        {
            double logOdds = (FocalLogOdds * focal.Signal[subject]) + (DiffuseLogOdds * diffuse.Signal[subject]);
            double probability = 1 / (1 + Math.Exp(-logOdds));
            cases[subject] = shared.NextDouble() < probability ? 1 : 0;
        }

        return new SimulatedCohort(matrices, focal, diffuse, cases, factors);
    }

    private static ParallelOptions Threads(int maxThreads)
    {
        if (maxThreads < 0)
        {
            throw new InputException(
                InputProblem.InvalidOption, $"The thread limit is {maxThreads}. Give 1 or more, or 0 for one a core.");
        }

        return new ParallelOptions { MaxDegreeOfParallelism = maxThreads == 0 ? Environment.ProcessorCount : maxThreads };
    }

    /// <summary>Stores the packed triangle that <paramref name="draw"/> writes for each subject.</summary>
    private static void Fill(SymmetricStack matrices, ParallelOptions threads, Action<int, Span<double>> draw) =>
        Parallel.For(0, matrices.Subjects, threads, subject =>
        {
            using var packed = new AlignedScratch(matrices.Layout.Length);
            draw(subject, packed.Span);
            matrices.SetPacked(subject, packed.Span, allowMissing: false);
        });
}
