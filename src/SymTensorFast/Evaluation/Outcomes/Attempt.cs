namespace SymTensorFast.Evaluation;

/// <summary>What one outcome came to, or why it was refused, so that the others can go on.</summary>
internal sealed class Attempt<T>(T? value, InputException? refusal)
    where T : class
{
    public InputException? Refusal => refusal;

    /// <exception cref="InputException">It was refused.</exception>
    public T Value => value ?? throw refusal!;

    /// <summary>The next step, unless this one or that is refused.</summary>
    public Attempt<TNext> Then<TNext>(Func<T, TNext> step)
        where TNext : class => Attempt.Of(() => step(Value));
}

internal static class Attempt
{
    public static Attempt<T> Of<T>(Func<T> work)
        where T : class
    {
        try
        {
            return new(work(), null);
        }
        catch (InputException refusal)
        {
            return new(null, refusal);
        }
    }

    /// <summary>One step for all that have not been refused, which gives an attempt for each of them.</summary>
    public static Attempt<TNext>[] Together<T, TNext>(Attempt<T>[] attempts, Func<T[], IEnumerable<Attempt<TNext>>> step)
        where T : class
        where TNext : class
    {
        T[] standing = [.. attempts.Where(attempt => attempt.Refusal is null).Select(attempt => attempt.Value)];
        var results = new Queue<Attempt<TNext>>(standing is [] ? [] : step(standing));
        return Array.ConvertAll(attempts, attempt => attempt.Refusal is { } refusal ? new(null, refusal) : results.Dequeue());
    }
}
