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

        string[]? ids = _stack.Ids ?? (file.Format == FileFormat.Npy ? Sidecars.ReadIds(file.Path, _stack.Count) : null);
        var positions = new Positions(_stack.Count);
        Ids = ids is null || ids.SequenceEqual(positions) ? positions : ids;
        if (_stack.Warning is { } warning)
        {
            Warnings.Add(warning);
        }
    }

    public override IReadOnlyList<string> Ids { get; }

    public override Grid Read(int subject) => _stack.Read(subject);

    public override string Place(int subject) => _stack.Count == 1 ? _file.Path : $"{_file.Path}, subject {Ids[subject]}";

    public override void Dispose() => _file.Dispose();
}
