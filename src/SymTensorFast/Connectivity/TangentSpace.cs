using System.Collections.Immutable;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Measures;

/// <summary>
/// Maps a covariance C to log(W C W), where W is the inverse square root of a reference (Varoquaux et al., 2010).
/// A region that is missing in C is missing in the result. Immutable: any number of threads may share one.
/// </summary>
internal sealed class TangentSpace
{
    private readonly Whitening _whitening;

    /// <exception cref="InputException">The reference has the wrong size, or is not positive definite.</exception>
    public TangentSpace(ImmutableArray<double> reference, int regions)
    {
        if (reference.Length != Triangle.Length(regions))
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"A tangent reference of {regions} regions has {Triangle.Length(regions)} entries, not {reference.Length}.");
        }

        Reference = reference;
        Regions = regions;
        _whitening = Whitening.Of(reference.AsSpan(), regions);
    }

    public int Regions { get; }

    /// <summary>A packed triangle without padding.</summary>
    public ImmutableArray<double> Reference { get; }

    /// <summary>Takes the subjects' geometric mean as the reference. The bits do not depend on the threads.</summary>
    /// <exception cref="InputException">A matrix is not positive definite.</exception>
    public static TangentSpace Learn(SymmetricStack covariances, Worker worker) =>
        new([.. GeometricMean.Of(covariances, worker)], covariances.Regions);

    /// <summary>A new stack of the same precision, which the caller owns.</summary>
    /// <exception cref="InputException">The sizes disagree, or a matrix is not positive definite.</exception>
    public SymmetricStack Transform(SymmetricStack covariances, Worker worker)
    {
        if (covariances.Regions != Regions)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"The matrices have {covariances.Regions} regions, but the tangent reference has {Regions}.");
        }

        var tangents = new SymmetricStack(covariances.Subjects, Regions, covariances.Precision);
        try
        {
            worker.For(covariances.Subjects, (subject, _) =>
            {
                using var matrix = new AlignedScratch(Reference.Length);
                covariances.CopyPackedTo(subject, matrix.Span);
                Transform(matrix.Span, matrix.Span, subject);
                tangents.SetPacked(subject, matrix.Span, allowMissing: true);
            });
            return tangents;
        }
        catch
        {
            tangents.Dispose();
            throw;
        }
    }

    /// <summary>Transforms one packed triangle, in place if the spans are the same. The subject is only for messages.</summary>
    /// <exception cref="InputException">The matrix is not positive definite.</exception>
    public void Transform(ReadOnlySpan<double> covariance, Span<double> destination, int subject = 0)
    {
        Span<bool> missing = stackalloc bool[Regions];
        _whitening.Logarithm(covariance, subject, destination, missing);
        MissingRegions.Fill(destination, missing, edge: double.NaN, diagonal: double.NaN);
    }
}
