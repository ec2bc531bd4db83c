using System.Buffers;
using SymTensorFast.Data;
using SymTensorFast.Sampling;

namespace SymTensorFast;

/// <summary>The paper's simulated studies, on 64 regions.</summary>
public static class Simulation
{
    private const int Regions = ShapeMask.Regions;
    private const int CovariateCount = SubjectSampler.CovariateCount;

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
        if (maxThreads < 0)
        {
            throw new InputException(
                InputProblem.InvalidOption, $"The thread limit is {maxThreads}. Give 1 or more, or 0 for one a core.");
        }

        double[] truth = Truth(shape);
        var matrices = new SymmetricStack(subjects, Regions, precision);
        double[] response = new double[subjects], covariates = new double[checked(subjects * CovariateCount)];
        var sampler = new SubjectSampler(truth, Regions, seed);
        var options = new ParallelOptions { MaxDegreeOfParallelism = maxThreads == 0 ? Environment.ProcessorCount : maxThreads };
        Parallel.For(0, subjects, options, subject =>
        {
            double[] buffer = ArrayPool<double>.Shared.Rent(Triangle.Length(Regions));
            Span<double> packed = buffer.AsSpan(0, Triangle.Length(Regions));
            response[subject] = sampler.Draw(subject, packed, covariates.AsSpan(subject * CovariateCount, CovariateCount));
            matrices.SetPacked(subject, packed, allowMissing: false);
            ArrayPool<double>.Shared.Return(buffer);
        });

        return new SimulatedStudy(matrices, response, covariates, truth);
    }
}
