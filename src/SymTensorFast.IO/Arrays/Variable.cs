namespace SymTensorFast.IO;

/// <summary>One named thing in a file. Parts of MATLAB cells and structs are named as MATLAB names them: s(2).fc, c{3}.</summary>
internal abstract record Variable
{
    /// <summary>Empty in a format that holds only one thing.</summary>
    public string Name { get; init; } = "";

    /// <summary>The name without its indices, which the elements of one cell or struct array share.</summary>
    public string Group { get => field ?? Name; init; }

    /// <summary>The subject that its name speaks of, where a file has an array for each.</summary>
    public string? Subject { get; init; }

    /// <summary>The name of its group, without the structs or folders that hold it.</summary>
    public string Leaf => Group[(Group.AsSpan().LastIndexOfAny('.', '/') + 1)..];

    /// <summary>What it is, for a message.</summary>
    public abstract string Kind { get; }

    public string Description => Name.Length == 0 ? Kind : $"{Wording.Quote(Name)} ({Kind})";
}

/// <summary>One string, or a list of them.</summary>
internal sealed record TextVariable(string[] Values) : Variable
{
    public override string Kind => "text";
}

/// <summary>Something that cannot be used, listed so that a refusal can say what the file holds.</summary>
internal sealed record OtherVariable(string What) : Variable
{
    public override string Kind => What;
}
