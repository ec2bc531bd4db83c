namespace SymTensorFast.Data;

/// <summary>A time and an event in one value, so that whatever selects or permutes responses keeps the two together.</summary>
internal static class EventTimes
{
    /// <summary>The time, negated if it is censored.</summary>
    public static double Code(double time, bool isEvent) => double.CopySign(time, isEvent ? 1 : -1);

    public static bool IsEvent(double coded) => !double.IsNegative(coded);

    public static double[] Code(Dataset data, ReadOnlySpan<bool> events)
    {
        if (data.ResponseCount > 1 || events.Length != data.Subjects)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"There are {data.Response.Length} times and {events.Length} flags of events for {data.Subjects} subjects. "
                + $"Give one of each a subject.");
        }

        if (!data.HasEvents && Array.FindIndex(data.Response, time => time < 0) is >= 0 and int negative)
        {
            throw new InputException(
                InputProblem.ResponseOutOfRange,
                $"Subject {negative} (counting from 0) has the time {data.Response[negative]}, but a time must be 0 or more. "
                + $"Correct it, or leave the subject out.");
        }

        double[] coded = new double[data.Subjects];
        for (int subject = 0; subject < coded.Length; subject++)
        {
            coded[subject] = Code(data.Response[subject], events[subject]);
        }

        return coded;
    }
}
