namespace SymTensorFast;

internal static class Knob
{
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, double> Known = new();

    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, double> Tally = new();

    public static void Add(string name, double amount = 1) => Tally.AddOrUpdate(name, static (_, a) => a, static (_, b, a) => a + b, amount);

    public static string Counts()
    {
        string text = string.Join(" ", Tally.OrderBy(pair => pair.Key).Select(pair => $"{pair.Key}={pair.Value:G4}"));
        Tally.Clear();
        return text;
    }

    public static double Get(string name, double usual) =>
        Known.GetOrAdd(name, static (key, value) => Environment.GetEnvironmentVariable("K_" + key) is { } text ? double.Parse(text) : value, usual);
}
