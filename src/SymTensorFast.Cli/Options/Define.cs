using System.CommandLine;
using System.Globalization;
using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Options;

/// <summary>Makes options whose values are read alike in every culture, and refused in the same words.</summary>
internal static class Define
{
    private delegate bool Reader<T>(string text, out T value);

    public static Option<bool> Flag(string name, string help) => new(name) { Description = help, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string placeholder, string help) =>
        Make<string?>(name, placeholder, help, "a value", ReadText);

    public static Option<string[]?> Texts(string name, string placeholder, string help) =>
        List<string>(name, placeholder, help, "names", ReadText);

    /// <summary>An option that may be given several times, each with one value.</summary>
    public static Option<string[]?> Repeated(string name, string placeholder, string help) =>
        new(name) { Description = help, HelpName = placeholder, Arity = ArgumentArity.OneOrMore };

    public static Option<int?> Count(string name, string placeholder, string help, int most = int.MaxValue, int least = 1)
    {
        string expected = most == int.MaxValue ? $"a whole number, {least} or more" : $"a whole number from {least} to {most}";
        return Single(name, placeholder, help, expected, (string text, out int value) =>
            int.TryParse(text, CultureInfo.InvariantCulture, out value) && value >= least && value <= most);
    }

    /// <summary>As <see cref="Counts"/>, where the word auto gives 0.</summary>
    public static Option<int[]?> CountsOrAuto(string name, string placeholder, string help) => List(
        name, placeholder, help, "auto, or whole numbers, 1 or more,",
        (string text, out int value) => ReadCount(text, out value) || text == "auto");

    public static Option<int[]?> Counts(string name, string placeholder, string help) =>
        List<int>(name, placeholder, help, "whole numbers, 1 or more,", ReadCount);

    public static Option<long?> Seed(string help) => Single(
        "--seed", "N", help, "a whole number",
        (string text, out long value) => long.TryParse(text, CultureInfo.InvariantCulture, out value));

    public static Option<double?> Number(string name, string placeholder, string help) =>
        Single<double>(name, placeholder, help, "a number, with a point for decimals", ReadNumber);

    public static Option<double[]?> Numbers(string name, string placeholder, string help) =>
        List<double>(name, placeholder, help, "numbers", ReadNumber);

    /// <summary>One of an enumeration's values, by its <see cref="Names"/> form or without the hyphens, in any case.</summary>
    public static Option<T?> Choice<T>(string name, string placeholder, string help, T[]? offered = null)
        where T : struct, Enum
    {
        string[] names = Array.ConvertAll(offered ?? Enum.GetValues<T>(), value => Names.Of(value));
        string list = string.Join(", ", names);
        Option<T?> option = Single<T>(name, placeholder, $"{help} One of: {list}.", $"one of {list}", ReadChoice);
        option.CompletionSources.Clear();
        option.CompletionSources.Add(names);
        return option;
    }

    public static Option<T[]?> Choices<T>(string name, string placeholder, string help)
        where T : struct, Enum =>
        List<T>(name, placeholder, $"{help} Some of: {ListOf<T>()}.", $"some of {ListOf<T>()},", ReadChoice);

    public static T AsRequired<T>(this T option)
        where T : Option
    {
        option.Required = true;
        return option;
    }

    private static string ListOf<T>()
        where T : struct, Enum => string.Join(", ", Enum.GetValues<T>().Select(value => Names.Of(value)));

    private static bool ReadChoice<T>(string text, out T value)
        where T : struct, Enum
    {
        value = Array.Find(Enum.GetValues<T>(), candidate => Names.AreAlike(Names.Of(candidate), text));
        return Names.AreAlike(Names.Of(value), text);
    }

    private static bool ReadText(string text, out string value)
    {
        value = text;
        return !string.IsNullOrWhiteSpace(text);
    }

    private static bool ReadCount(string text, out int value) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out value) && value > 0;

    private static bool ReadNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    private static Option<T?> Single<T>(string name, string placeholder, string help, string expected, Reader<T> read)
        where T : struct =>
        Make(name, placeholder, help, expected, (string text, out T? value) =>
        {
            value = read(text, out T one) ? one : null;
            return value is not null;
        });

    private static Option<T[]?> List<T>(string name, string placeholder, string help, string expected, Reader<T> read) =>
        Make(name, placeholder, help, $"{expected} separated by commas", (string text, out T[]? values) =>
        {
            string[] parts = text.Split(',', StringSplitOptions.TrimEntries);
            values = new T[parts.Length];
            bool sound = true;
            for (int i = 0; i < parts.Length; i++)
            {
                sound &= read(parts[i], out values[i]);
            }

            return sound;
        });

    private static Option<T> Make<T>(string name, string placeholder, string help, string expected, Reader<T> read) => new(name)
    {
        Description = help,
        HelpName = placeholder,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            if (!read(text, out T value))
            {
                result.AddError($"{name} takes {expected}, not {Wording.Quote(text)}.");
            }

            return value;
        },
    };
}
