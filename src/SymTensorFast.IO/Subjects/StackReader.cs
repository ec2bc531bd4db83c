namespace SymTensorFast.IO;

/// <summary>The subjects of one file.</summary>
internal sealed class StackReader : SubjectReader
{
    private readonly DataFile _file;
    private readonly ArrayStack _stack;

    public StackReader(DataFile file, ArrayRequest request)
    {
        _file = file;
        List<Variable> variables = file.ReadVariables();
        if (file.Format == FileFormat.Npy && Sidecars.ReadRegions(file.Path) is { } names)
        {
            variables.Add(new TextVariable(names) { Name = "regions" });
        }

        _stack = ArrayChoice.Choose(variables, request);
        if (_stack.Count > Limits.Subjects)
        {
            throw new ContentException($"It holds {_stack.Count} subjects, and the limit is {Limits.Subjects}. Split it.");
        }

        if (_stack.Warning is { } warning)
        {
            Warnings.Add(warning);
        }

        string[]? ids = _stack.Ids ?? (file.Format == FileFormat.Npy ? SidecarIds() : null);
        if (ids is null && _stack.Count > 1)
        {
            ids = FileLabels.SubjectIds(variables, _stack.Count, out string? unusable);
            IdTrust = ids is null ? IdTrust.Guessed : IdTrust.Likely;
            ids ??= GuessIds(variables);
            Warnings.AddRange(unusable is null ? [] : [unusable]);
        }

        Ids = ids ?? (IReadOnlyList<string>)new Positions(_stack.Count);
    }

    public override IReadOnlyList<string> Ids { get; }

    public override Grid Read(int subject) => _stack.Read(subject);

    public override string Place(int subject) => _stack.Count == 1 ? _file.Path : $"{_file.Path}, subject {Ids[subject]}";

    public override void Dispose() => _file.Dispose();

    /// <summary>With as many subjects as regions, a list of names may be of either.</summary>
    private string[]? GuessIds(List<Variable> variables)
    {
        if (FileLabels.DistinctTexts(variables, _stack.Count) is not [string[] only])
        {
            return null;
        }

        using Grid first = _stack.Read(0);
        return first.Shape.Dimensions.Contains(_stack.Count) ? null : only;
    }

    /// <summary>A stack that was written from subjects without ids has their positions beside it.</summary>
    private string[]? SidecarIds()
    {
        string[]? ids = Sidecars.ReadIds(_file.Path, _stack.Count);
        return ids is null || ids.SequenceEqual(new Positions(_stack.Count)) ? null : ids;
    }
}
