using System.Runtime.InteropServices;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Streams subjects into a .npy file, with their ids and region names beside it.</summary>
internal sealed class NpySink(string path) : ISubjectSink, IDisposable
{
    private readonly AtomicFile _file = new(path);
    private double[] _matrix = [];
    private int _regions;

    public void Start(Layout layout)
    {
        int regions = Limits.RequireMatrices(layout);
        _regions = regions;
        _matrix = new double[regions * regions];
        _file.Stream.SetLength(0);
        _file.Stream.Write(NpyHeader.ForDoubles(0, regions, regions));
    }

    public void Add(int position, ReadOnlySpan<double> packed)
    {
        Triangle.Unpack(packed, _regions, _matrix);
        _file.Stream.Write(MemoryMarshal.AsBytes(_matrix.AsSpan()));
    }

    public void Commit(ReadReport report)
    {
        _file.Stream.Position = 0;
        _file.Stream.Write(NpyHeader.ForDoubles(report.Ids.Count, _regions, _regions));
        string[]? names = report.Regions.Names ?? report.Regions.Labels;
        using var ids = new AtomicFile(Sidecars.IdsPath(path));
        using AtomicFile? regions = names is null ? null : new AtomicFile(Sidecars.RegionsPath(path));
        Sidecars.Write(ids, report.Ids);
        if (regions is not null)
        {
            Sidecars.Write(regions, names!);
        }

        _file.Seal();
        ids.Seal();
        regions?.Seal();

        // Names left by an earlier run would be taken for these regions' names.
        File.Delete(Sidecars.RegionsPath(path));
        _file.Commit();
        ids.Commit();
        regions?.Commit();
    }

    public void Dispose() => _file.Dispose();
}
