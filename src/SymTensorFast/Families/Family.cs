namespace SymTensorFast;

/// <summary>The distribution of the response, with its link.</summary>
public enum Family
{
    /// <summary>Any real response; identity link.</summary>
    Gaussian,

    /// <summary>A response of 0 or 1, or a proportion between them; logit link.</summary>
    Binomial,

    /// <summary>A response of 0 or more; log link.</summary>
    Poisson,

    /// <summary>A positive response; log link.</summary>
    Gamma,

    /// <summary>One of several classes, numbered from 0; softmax link.</summary>
    Multinomial,

    /// <summary>
    /// The time to an event, from <see cref="Dataset.WithEvents"/>; proportional hazards, with Efron's ties. A prediction
    /// is the linear predictor, which is higher for more risk.
    /// </summary>
    Cox,

    /// <summary>One of several ordered levels, numbered from 0; proportional odds. Each level gets a probability.</summary>
    Ordinal,

    /// <summary>A positive response whose variance grows with the cube of its mean; log link.</summary>
    InverseGaussian,
}
