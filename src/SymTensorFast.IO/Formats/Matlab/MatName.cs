namespace SymTensorFast.IO;

/// <summary>The place of a value inside MATLAB's cells and structs.</summary>
internal readonly record struct MatName(string Name, string Group, int Depth)
{
    public const string ObjectKind = "a MATLAB object such as a table or string: convert it with table2struct or cellstr";

    private const int LongestName = 2_000;

    public static MatName Of(string variable) => new(variable, variable, 0);

    public MatName Cell(long index) => Deeper($"{Name}{{{index + 1}}}", Group);

    public MatName Field(long index, long count, string field) =>
        Deeper(count == 1 ? $"{Name}.{field}" : $"{Name}({index + 1}).{field}", $"{Group}.{field}");

    public Variable Give(Variable variable) => variable with { Name = Name, Group = Group };

    /// <summary>A cell of strings is one list of names.</summary>
    public IEnumerable<Variable> Gather(List<Variable> elements, long count)
    {
        static bool IsOneString(Variable element) =>
            element is TextVariable { Values.Length: <= 1 } or NumericArray { Count: 0 } && element.Name.EndsWith('}');
        if (elements.Count != count || !elements.Exists(element => element is TextVariable) || !elements.TrueForAll(IsOneString))
        {
            return elements;
        }

        string[] names = [.. elements.Select(element => (element as TextVariable)?.Values.FirstOrDefault() ?? "")];
        return [Give(new TextVariable(names))];
    }

    /// <summary>The rows of a character matrix, which MATLAB stores column by column and pads with spaces.</summary>
    public static TextVariable Rows(string characters, int rows)
    {
        if (rows == 0 || characters.Length == 0)
        {
            return new TextVariable([]);
        }

        if (characters.Length % rows != 0)
        {
            throw ContentException.Damaged("a character matrix does not fill its rows");
        }

        IEnumerable<int> columns = Enumerable.Range(0, characters.Length / rows);
        string Row(int row) => Unpadded(string.Concat(columns.Select(column => characters[(column * rows) + row])));
        return new TextVariable([.. Enumerable.Range(0, rows).Select(Row)]);
    }

    /// <summary>The rows of a matrix of character codes.</summary>
    public static Variable Rows(NumericArray codes)
    {
        if (codes is not { Shape: [_, int columns], Count: < Limits.LineBytes })
        {
            return new OtherVariable("characters");
        }

        static string Row(double[] row) => Unpadded(string.Concat(row.Select(code => (char)code)));
        return new TextVariable([.. codes.ToArray().Chunk(Math.Max(1, columns)).Select(Row)]);
    }

    private static string Unpadded(string row) => row.TrimEnd('\0').Trim();

    private MatName Deeper(string name, string group) => Depth < Limits.Nesting && name.Length < LongestName
        ? new MatName(name, group, Depth + 1)
        : throw new ContentException(
            $"Its cells and structs nest deeper than the limit of {Limits.Nesting}. Save the data as a plain variable.");
}
