using SymTensorFast.Measures;

namespace SymTensorFast;

/// <summary>Which connectivity measure to compute, and its settings.</summary>
public sealed record ConnectivityOptions
{
    /// <summary>The measure. The default is Pearson's correlation.</summary>
    public Measure Measure { get; init; }

    /// <summary>Seconds between time points. Coherence, mutual information and their partial forms need it.</summary>
    public double? RepetitionTime { get; init; }

    /// <summary>The lower end of the band that those measures average over, in hertz. The default is 0.01.</summary>
    public double LowFrequency { get; init; } = 0.01;

    /// <summary>The upper end of that band, in hertz. The default is 0.1.</summary>
    public double HighFrequency { get; init; } = 0.1;

    /// <summary>Whether to take Fisher's z, atanh, of each edge, and 0 on the diagonal. Not for covariance or tangent.</summary>
    public bool FisherZ { get; init; }

    internal static ConnectivityOptions Default { get; } = new();

    internal bool IsSpectral =>
        Measure is Measure.Coherence or Measure.PartialCoherence or Measure.MutualInformation or Measure.PartialMutualInformation;

    /// <summary>Refuses settings that no series could satisfy, so that a caller can find out before it reads any.</summary>
    internal void Validate()
    {
        if (!Enum.IsDefined(Measure))
        {
            throw new InputException(InputProblem.InvalidOption, $"There is no measure numbered {Measure}.");
        }

        if (FisherZ && Measure is Measure.Covariance or Measure.Tangent)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"Fisher's z is for values from -1 to 1, and covariance and tangent are not bounded. Leave out --fisher-z.");
        }

        if (IsSpectral)
        {
            _ = FrequencyBand.Of(this);
        }
    }
}
