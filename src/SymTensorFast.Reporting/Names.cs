using System.Text;

namespace SymTensorFast.Reporting;

/// <summary>How the libraries' enumerations are spelt on the command line and in output.</summary>
internal static class Names
{
    /// <summary>PartialCoherence becomes partial-coherence.</summary>
    public static string Of(Enum value)
    {
        var name = new StringBuilder();
        foreach (char letter in value.ToString())
        {
            name.Append(char.IsUpper(letter) && name.Length > 0 ? "-" : "").Append(char.ToLowerInvariant(letter));
        }

        return name.ToString();
    }

    public static bool AreAlike(string left, string right) => Bare(left).Equals(Bare(right), StringComparison.OrdinalIgnoreCase);

    private static string Bare(string name) => name.Replace("-", "").Replace("_", "").Replace(" ", "");
}
