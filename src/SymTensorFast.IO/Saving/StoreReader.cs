using System.Text;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>An open store.</summary>
internal sealed class StoreReader : SubjectReader
{
    private readonly DataFile _file;
    private readonly StoreHeader _header;

    /// <summary>A <see cref="RowState"/> a subject, then the notes, then the ids.</summary>
    private readonly byte[] _trailer;

    public StoreReader(DataFile file)
    {
        _file = file;
        _header = StoreHeader.Read(file.Bytes);
        _trailer = file.Bytes.ReadBytes(_header.TrailerOffset, _header.TrailerBytes);
        if (_header.ChecksumOf(_trailer) != _header.Checksum)
        {
            throw ContentException.Damaged("the store's checksum is wrong");
        }

        Notes = StoreNotes.Read(_trailer.AsMemory(_header.Subjects, (int)_header.NotesBytes), _header.Regions);
        Ids = _header.IdBytes == 0 ? new Positions(_header.Subjects) : ReadIds(_header.Subjects + (int)_header.NotesBytes);
    }

    public override IReadOnlyList<string> Ids { get; }

    public StoreNotes Notes { get; }

    public Precision Precision => _header.Precision;

    /// <summary>The job's subjects, mapped and not copied.</summary>
    public SubjectMatrices View(ReadJob job)
    {
        if (_file.Bytes is not FileBytes bytes || !BitConverter.IsLittleEndian)
        {
            throw Refuse.File(_file.Path, "A store can be mapped only from a plain file, on a little-endian machine. Unpack it.");
        }

        bool[] incomplete = new bool[_header.Subjects];
        for (int subject = 0; subject < incomplete.Length; subject++)
        {
            incomplete[subject] = _trailer[subject] != (byte)RowState.Complete;
        }

        bool HasEdges(int position) => _trailer[job.Subjects[position]] != (byte)RowState.Empty;
        int[] kept = [.. Enumerable.Range(0, job.Subjects.Length).Where(HasEdges)];
        RegionSet regions = job.Source.RegionList?.Describe(Notes.Regions) ?? Notes.Regions;
        IEnumerable<string> warnings = Notes.Warnings.Select(text => $"When the store was packed: {text}");
        ReadReport report = job.Report(kept, regions, null, warnings);
        var view = Refuse.Naming(_file.Path, bytes.Map);
        long offset = view.PointerOffset + StoreHeader.RowsOffset;
        var whole = new SymmetricStack(new PackedStorage(
            view.SafeMemoryMappedViewHandle, offset, _header.Regions, Precision, incomplete, writable: false)
        {
            ReleasesPages = job.Source.Options.Rank is not null,
        });
        job.Progress?.Report(1);
        return new SubjectMatrices(whole, whole.Select(Array.ConvertAll(kept, i => job.Subjects[i])), report);
    }

    public override Grid Read(int subject)
    {
        int regions = _header.Regions;
        Limits.RequireSubjectValues((long)regions * regions);
        var type = new ElementType('f', Precision == Precision.Single ? sizeof(float) : sizeof(double), BigEndian: false);
        long offset = StoreHeader.RowsOffset + (subject * PackedStorage.BytesPerRow(regions, Precision));
        using var packed = new Grid(1, Triangle.Length(regions));
        new StridedArray([Triangle.Length(regions)], [1], type, new Lazy<ByteSource>(_file.Bytes), offset).CopyTo(packed.Values);
        string[]? labels = Notes.Regions.Labels ?? Notes.Regions.Names;
        var grid = new Grid(regions, regions) { Shape = new GridShape(regions, regions, null, labels, null) };
        Triangle.Unpack(packed.Values, regions, grid.Values);
        return grid;
    }

    public override string Place(int subject) => $"{_file.Path}, subject {Ids[subject]}";

    public override void Dispose() => _file.Dispose();

    private LazyStrings ReadIds(int start)
    {
        if (_trailer[^1] != 0 || _trailer.AsSpan(start).Count((byte)0) != _header.Subjects)
        {
            throw ContentException.Damaged("the store does not have one id a subject");
        }

        int[] starts = new int[_header.Subjects + 1];
        starts[0] = start;
        for (int subject = 0; subject < _header.Subjects; subject++)
        {
            starts[subject + 1] = Array.IndexOf(_trailer, (byte)0, starts[subject]) + 1;
        }

        return new LazyStrings(
            _header.Subjects, i => Encoding.UTF8.GetString(_trailer, starts[i], starts[i + 1] - starts[i] - 1));
    }
}
