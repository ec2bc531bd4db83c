using System.Globalization;
using System.Text.RegularExpressions;

namespace SymTensorFast.IO;

/// <summary>
/// The end of a --variable that picks part of an array: fc[:,:,:,0] counts from 0 as NumPy does, and fc(:,:,:,1) from 1 as
/// MATLAB does. A * marks the subjects' axis.
/// </summary>
internal sealed partial record ArraySlice(string Text, string[] Parts, int FirstIndex)
{
    /// <summary>Among the axes that are left.</summary>
    public int? SubjectAxis
    {
        get
        {
            int axis = Array.IndexOf(Array.FindAll(Parts, part => !IsIndex(part)), "*");
            return axis < 0 ? null : axis;
        }
    }

    /// <summary>Takes the slice off the end of <paramref name="variable"/>, which becomes null if that was all.</summary>
    public static ArraySlice? Take(ref string? variable)
    {
        Match match = Ending().Match(variable ?? "");
        if (!match.Success || !match.Value.Contains(',', StringComparison.Ordinal))
        {
            return null;
        }

        string text = match.Value.Trim();
        variable = match.Index == 0 ? null : variable![..match.Index];
        return new ArraySlice(text, text[1..^1].Split(',', StringSplitOptions.TrimEntries), text[0] == '(' ? 1 : 0);
    }

    /// <summary>How to keep the first entry along some axes, in the notation of the array's own tool.</summary>
    public static string Example(StridedArray array, Func<int, bool> isPicked)
    {
        string first = array.IsFromMatlab ? "1" : "0";
        string parts = string.Join(',', array.Shape.Select((_, axis) => isPicked(axis) ? first : ":"));
        return array.IsFromMatlab ? $"--variable '{array.Group}({parts})'" : $"--variable '{array.Group}[{parts}]'";
    }

    public NumericArray Apply(NumericArray whole)
    {
        // MATLAB's empty cells stand for subjects that were not scanned.
        if (whole.Count == 0)
        {
            return whole;
        }

        StridedArray? array = whole as StridedArray;
        if (array?.Shape.Length != Parts.Length)
        {
            array = array?.Squeeze();
        }

        if (array?.Shape.Length != Parts.Length || Parts.Count(part => part == "*") > 1)
        {
            throw Misfit(whole, "Give each axis a number or a colon, and at most one a *.");
        }

        for (int axis = Parts.Length - 1; axis >= 0; axis--)
        {
            if (IsIndex(Parts[axis]))
            {
                int index = int.Parse(Parts[axis], CultureInfo.InvariantCulture) - FirstIndex;
                int last = array.Shape[axis] - 1 + FirstIndex;
                array = index >= 0 && index < array.Shape[axis]
                    ? array.Slice(axis, index)
                    : throw Misfit(whole, $"In place of {Parts[axis]}, give a number from {FirstIndex} to {last}.");
            }
        }

        return array;
    }

    private static bool IsIndex(string part) => char.IsAsciiDigit(part[0]);

    [GeneratedRegex(@"[\[(]( *([0-9]{1,9}|:|\*) *,)* *([0-9]{1,9}|:|\*) *[\])] *$")]
    private static partial Regex Ending();

    private ContentException Misfit(NumericArray array, string remedy) =>
        new($"{Text} in --variable does not fit {array.Description}. {remedy}", InputProblem.InvalidOption);
}
