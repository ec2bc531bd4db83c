namespace SymTensorFast;

internal static class Knob
{
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, double> Known = new();

    public static double Get(string name, double usual) =>
        Known.GetOrAdd(name, static (key, value) => Environment.GetEnvironmentVariable("K_" + key) is { } text ? double.Parse(text) : value, usual);
}
