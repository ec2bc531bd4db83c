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
}
