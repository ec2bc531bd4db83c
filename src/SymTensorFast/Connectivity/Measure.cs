namespace SymTensorFast;

/// <summary>How two regions' time series become one number.</summary>
public enum Measure
{
    /// <summary>Pearson's correlation.</summary>
    Correlation,

    /// <summary>The correlation given all other regions, from the Ledoit-Wolf covariance.</summary>
    PartialCorrelation,

    /// <summary>The sample covariance, divided by one less than the number of time points.</summary>
    Covariance,

    /// <summary>Magnitude-squared coherence by Welch's method, averaged over the band.</summary>
    Coherence,

    /// <summary>The coherence given all other regions, from Ledoit-Wolf cross-spectra.</summary>
    PartialCoherence,

    /// <summary>sqrt(1 - exp(-2d)), where d is the band's mean of -ln(1 - coherence) / 2.</summary>
    MutualInformation,

    /// <summary>As <see cref="MutualInformation"/>, from the partial coherence.</summary>
    PartialMutualInformation,

    /// <summary>
    /// The logarithm of the Ledoit-Wolf covariance, whitened by the subjects' geometric mean. That mean is learnt in a
    /// fit, so for one subject alone this measure is the Ledoit-Wolf covariance.
    /// </summary>
    Tangent,
}
