namespace SymTensorFast;

/// <summary>A value with its 95% interval. All three are NaN where the value is not defined.</summary>
/// <param name="Value">The value on the subjects as they are.</param>
/// <param name="Lower">The interval's lower end.</param>
/// <param name="Upper">The interval's upper end.</param>
public readonly record struct Estimate(double Value, double Lower, double Upper);
