namespace SymTensorFast.Data;

/// <summary>The check on anything that has a fixed number of values a subject.</summary>
internal static class SubjectValues
{
    public static void Require(ReadOnlySpan<double> values, int subjects, int width, string name)
    {
        if (values.Length != (long)subjects * width)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"The {name} must have {width} value(s) for each of {subjects} subject(s), but {values.Length} were "
                + $"given in all.");
        }

        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                throw new InputException(
                    InputProblem.NonFinite,
                    $"Subject {i / width} (counting from 0) has {values[i]} in the {name}. "
                    + $"Correct the value or leave the subject out.");
            }
        }
    }
}
