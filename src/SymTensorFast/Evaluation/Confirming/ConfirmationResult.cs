namespace SymTensorFast;

/// <summary>Whether one sub-network predicts subjects that the fit never saw. All is NaN if it could not be tested.</summary>
/// <param name="Slope">The effect of its score, given the others and the covariates; 1 if it is as strong as fitted.</param>
/// <param name="Error">The slope's robust standard error.</param>
/// <param name="PValue">One-sided, for a slope above 0.</param>
/// <param name="HolmPValue">The same, corrected for the number of sub-networks.</param>
public readonly record struct ComponentTest(double Slope, double Error, double PValue, double HolmPValue);

/// <summary>A test of each sub-network. It shows that one predicts, not that its regions are the only ones that would.</summary>
public sealed class ConfirmationResult
{
    internal ConfirmationResult(int subjects, ComponentTest[] components, string[] warnings)
    {
        Subjects = subjects;
        Components = components.AsReadOnly();
        Warnings = warnings.AsReadOnly();
    }

    /// <summary>How many subjects the tests rest on.</summary>
    public int Subjects { get; }

    /// <summary>In the model's order; empty if the subjects were not fit to confirm anything.</summary>
    public IReadOnlyList<ComponentTest> Components { get; }

    /// <summary>Why some sub-networks could not be tested, or what casts doubt on the tests.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal bool TestsAny => Components.Any(test => !double.IsNaN(test.PValue));

    internal static ConfirmationResult Untested(int subjects, string why) => new(subjects, [], [why]);

    internal ConfirmationResult WithWarning(string warning) => new(Subjects, [.. Components], [.. Warnings, warning]);
}
