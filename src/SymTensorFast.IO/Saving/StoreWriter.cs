using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text;
using SymTensorFast.Data;
using SymTensorFast.Transforms;

namespace SymTensorFast.IO;

/// <summary>Streams subjects into a store. The header is written last, so no unfinished file passes for a store.</summary>
internal sealed class StoreWriter(string path, Precision precision) : ISubjectSink, IDisposable
{
    private readonly AtomicFile _file = new(path);
    private readonly List<byte> _states = [];
    private byte[] _row = [];
    private int _regions;

    public static void Save(
        string path, SymmetricStack stack, IReadOnlyList<string>? ids, IReadOnlyList<string>? names,
        CancellationToken cancellation)
    {
        bool idsFit = ids is null || ids.Count == stack.Subjects;
        bool namesFit = names is null || names.Count == stack.Regions;
        if (stack.Subjects == 0 || !idsFit || !namesFit)
        {
            throw Refuse.Input(
                InputProblem.SizeMismatch,
                $"A store needs a subject or more, one id for each of the {stack.Subjects} and one name for each of "
                + $"{stack.Regions} regions.");
        }

        using var writer = new StoreWriter(path, stack.Precision);
        writer.Start(stack.Layout);
        double[] packed = new double[Triangle.Length(stack.Regions)];
        for (int subject = 0; subject < stack.Subjects; subject++)
        {
            cancellation.ThrowIfCancellationRequested();
            stack.CopyPackedTo(subject, packed);
            writer.Add(subject, packed);
        }

        var regions = new RegionSet(stack.Regions, names is null ? null : RegionSet.Distinct([.. names]));
        writer.Commit(ids, new StoreNotes(regions, Preprocessing.None, []) { Transform = StackOrigin.Of(stack).Applied });
    }

    public void Start(Layout layout)
    {
        _regions = Limits.RequireMatrices(layout);
        _row = new byte[PackedStorage.BytesPerRow(_regions, precision)];
        _states.Clear();
        _file.Stream.SetLength(0);
        _file.Stream.Write(new byte[StoreHeader.RowsOffset]);
    }

    public void Add(int position, ReadOnlySpan<double> packed)
    {
        _states.Add((byte)StateOf(position, packed));
        if (precision == Precision.Double)
        {
            MemoryMarshal.AsBytes(packed).CopyTo(_row);
        }
        else
        {
            TensorPrimitives.ConvertTruncating(packed, MemoryMarshal.Cast<byte, float>(_row.AsSpan()));
        }

        _file.Stream.Write(_row);
    }

    public void Commit(IReadOnlyList<string>? ids, StoreNotes notes)
    {
        using var trailer = new MemoryStream();
        trailer.Write(CollectionsMarshal.AsSpan(_states));
        notes.Write(trailer);
        long idsStart = trailer.Length;
        foreach (string id in ids ?? [])
        {
            trailer.Write(Encoding.UTF8.GetBytes(id.Replace('\0', ' ')));
            trailer.WriteByte(0);
        }

        ReadOnlySpan<byte> bytes = trailer.GetBuffer().AsSpan(0, (int)trailer.Length);
        var header = new StoreHeader(precision, _regions, _states.Count, idsStart - _states.Count, bytes.Length - idsStart, 0)
        {
            Version = notes.Transform.IsNone ? 1 : StoreHeader.LatestVersion,
        };
        _file.Stream.Write(bytes);
        _file.Stream.Position = 0;
        _file.Stream.Write((header with { Checksum = header.ChecksumOf(bytes) }).ToBytes());
        _file.Commit();
    }

    public void Dispose() => _file.Dispose();

    private RowState StateOf(int position, ReadOnlySpan<double> packed)
    {
        if (!MatrixPacker.Check(packed, position, precision, allowMissing: true))
        {
            return RowState.Complete;
        }

        return EdgeCensus.Take(packed, _regions, out _) == Repairs.AllMissing ? RowState.Empty : RowState.Incomplete;
    }
}
