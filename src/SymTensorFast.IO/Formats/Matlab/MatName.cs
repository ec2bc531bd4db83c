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
    public IEnumerable<Variable> Gather(List<Variable> elements, long count) =>
        elements.Count == count && elements.Exists(element => element is TextVariable)
        && elements.TrueForAll(
            element => element is TextVariable { Values.Length: <= 1 } or NumericArray { Count: 0 } && element.Name.EndsWith('}'))
            ? [Give(new TextVariable([.. elements.Select(element => (element as TextVariable)?.Values.FirstOrDefault() ?? "")]))]
            : elements;

    /// <summary>The rows of a character matrix, which MATLAB stores column by column and pads with spaces.</summary>
    public static TextVariable Rows(string characters, int rows) => new(rows == 0 || characters.Length == 0 ? [] : rows == 1
        ? [characters.TrimEnd('\0').Trim()]
        : characters.Length % rows != 0 ? throw ContentException.Damaged("a character matrix does not fill its rows")
        : [.. Enumerable.Range(0, rows).Select(row => string.Concat(
            Enumerable.Range(0, characters.Length / rows).Select(column => characters[(column * rows) + row]))
                .TrimEnd('\0').Trim())]);

    private MatName Deeper(string name, string group) => Depth < Limits.Nesting && name.Length < LongestName
        ? new MatName(name, group, Depth + 1)
        : throw new ContentException(
            $"Its cells and structs nest deeper than the limit of {Limits.Nesting}. Save the data as a plain variable.");
}
