namespace SymTensorFast;

/// <summary>How an edge or a region fared over the subsamples.</summary>
/// <param name="Frequency">The share of the refits that selected it.</param>
/// <param name="SignAgreement">The share of those that gave it its usual sign, from 0.5 to 1; NaN if none selected it.</param>
/// <param name="Sign">The usual sign: 1, -1, or 0 if there is none.</param>
public readonly record struct Stability(double Frequency, double SignAgreement, int Sign);
