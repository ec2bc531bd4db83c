namespace SymTensorFast;

/// <summary>What settings are judged by.</summary>
public enum Criterion
{
    /// <summary>The deviance of held-out subjects.</summary>
    Cv,

    /// <summary>The Bayesian information criterion, which needs no folds. Each error is then exp(BIC / subjects).</summary>
    Bic,
}
