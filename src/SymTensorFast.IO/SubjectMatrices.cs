namespace SymTensorFast.IO;

/// <summary>Matrices that were read. They live until this object is disposed, even if their source is disposed first.</summary>
public sealed class SubjectMatrices : IDisposable
{
    private readonly TensorStack _owner;

    internal SubjectMatrices(TensorStack owner, TensorStack view, ReadReport report)
    {
        _owner = owner;
        Stack = view;
        Report = report;
    }

    /// <summary>One matrix for each id of the <see cref="Report"/>, with NaN for missing entries. It is a
    /// <see cref="SymmetricStack"/> unless <see cref="ReadOptions.AnyShape"/> let other arrays in.</summary>
    public TensorStack Stack { get; }

    /// <summary>Ids, region names and warnings.</summary>
    public ReadReport Report { get; }

    /// <summary>Frees or unmaps the matrices.</summary>
    public void Dispose() => _owner.Dispose();

    /// <summary>Hands the matrices over to an object with another report.</summary>
    internal SubjectMatrices With(ReadReport report) => new(_owner, Stack, report);
}
