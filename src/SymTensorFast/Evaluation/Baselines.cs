namespace SymTensorFast;

/// <summary>The rivals that an evaluation scores, beside ridge and the covariates alone, which it always does.</summary>
[Flags]
public enum Baselines
{
    /// <summary>No rival.</summary>
    None = 0,

    /// <summary>The lasso on standardised edges, with unpenalised covariates, tuned inside each fold.</summary>
    Lasso = 1,

    /// <summary>Connectome-based predictive modelling (Shen et al. 2017): the edges with p &lt; 0.01, summed by sign.</summary>
    Cpm = 2,
}
