using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.Filters;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace SymTensorFast.IO;

/// <summary>Datasets and references of an HDF5 file.</summary>
internal sealed class Hdf5File : IDisposable
{
    private const long SlabBytes = 8 << 20;

    private readonly DataFile _file;
    private readonly bool _isMatlab;
    private readonly Lock _gate = new();
    private Dictionary<ulong, IH5Object>? _referenced;

    static Hdf5File() => H5Filter.Register(new LzfFilter());

    public Hdf5File(DataFile file, bool isMatlab)
    {
        _file = file;
        _isMatlab = isMatlab;
        Root = H5File.Open(new WatchedBytes(file.Bytes).OpenStream());
    }

    public NativeFile Root { get; }

    public static long CountOf(NativeDataset dataset) => NumericArray.CountOf(Lengths(dataset.Space.Dimensions));

    /// <summary>MATLAB's axes are the reverse of HDF5's.</summary>
    public Variable Numbers(NativeDataset dataset)
    {
        int[] shape = Lengths(dataset.Space.Dimensions);
        if (_isMatlab)
        {
            Array.Reverse(shape);
        }

        if (TypeOf(dataset) is not { IsSupported: true } type || shape.Length > Limits.Axes)
        {
            string what = dataset.Type.Class == H5DataTypeClass.Compound ? "complex or compound" : "of another type";
            return new OtherVariable($"{Wording.Shape(shape)} {what}");
        }

        return StridedArray.Dense(shape, columnMajor: _isMatlab, type, new Lazy<ByteSource>(() => Unpack(dataset)), 0);
    }

    /// <summary>A list of strings, of fixed or varying length.</summary>
    public Variable Strings(NativeDataset dataset)
    {
        int[] shape = Lengths(dataset.Space.Dimensions);
        long count = NumericArray.CountOf(shape);
        if (count is 0 or > Limits.Subjects || shape.Count(length => length > 1) > 1)
        {
            return new OtherVariable($"{Wording.Shape(shape)} strings");
        }

        long bytes = count * (32L + dataset.Type.Size);
        _file.ClaimUnpacked(bytes);
        Limits.RequireMemory(bytes);
        RequireOwnData(dataset);
        try
        {
            return TextOf(dataset.Read<string?[]>());
        }
        catch (Exception fault) when (fault is not ContentException)
        {
            // PureHDF does not tell strings from lists of numbers until it reads them, and the file may be of use without.
            return new OtherVariable("lists of varying length");
        }
    }

    /// <summary>An attribute that is a list of strings, such as ids or region names; else null.</summary>
    public TextVariable? Strings(IH5Attribute attribute)
    {
        try
        {
            bool isText = attribute.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength;
            bool isList = attribute.Space.Dimensions is [> 1 and ulong count] && count <= (ulong)_file.Bytes.Length;
            return isText && isList ? TextOf(attribute.Read<string?[]>()) : null;
        }
        catch (Exception fault) when (fault is not ContentException)
        {
            return null;
        }
    }

    /// <summary>
    /// Copies a dataset's bytes in slabs of whole chunks, so that each chunk is unpacked once and little is held.
    /// </summary>
    public ByteSource Unpack(NativeDataset dataset) => ThirdParty.Guard("HDF5", () =>
    {
        lock (_gate)
        {
            long bytes = checked(CountOf(dataset) * dataset.Type.Size);
            _file.ClaimUnpacked(bytes);
            RequireOwnData(dataset);
            using var spool = new Spool(bytes);
            if (bytes > 0)
            {
                CopySlabs(dataset, bytes, spool);
            }

            return _file.Own(spool.Finish());
        }
    });

    public IH5Object Dereference(ulong address) => (_referenced ??= IndexReferenced()).GetValueOrDefault(address)
        ?? Root.Get(Unsafe.BitCast<ulong, NativeObjectReference1>(address));

    public void Dispose() => Root.Dispose();

    private static TextVariable TextOf(string?[] values) =>
        new(Array.ConvertAll(values, value => TextEncoding.Compose(value?.TrimEnd('\0') ?? "")));

    private static int[] Lengths(ulong[] axes) => Array.ConvertAll(axes, length => checked((int)length));

    /// <summary>h5py stores booleans as an enumeration.</summary>
    private static ElementType? TypeOf(NativeDataset dataset)
    {
        IH5DataType type = dataset.Type;
        return type.Class switch
        {
            H5DataTypeClass.FloatingPoint => new('f', type.Size, Hdf5Internals.IsBigEndian(dataset)),
            H5DataTypeClass.FixedPoint =>
                new(type.FixedPoint.IsSigned ? 'i' : 'u', type.Size, Hdf5Internals.IsBigEndian(dataset)),
            H5DataTypeClass.Enumerated when type.Size == 1 => new('i', 1, BigEndian: false),
            _ => null,
        };
    }

    private static void Read(NativeDataset dataset, Span<byte> part, HyperslabSelection? selection)
    {
        try
        {
            dataset.Read(part, selection);
        }
        catch (Exception fault) when (fault.Message.StartsWith("Could not find filter", StringComparison.Ordinal))
        {
            throw new ContentException("It is packed by a filter such as szip or Blosc, which is not read. Save it with gzip.");
        }
    }

    private static void RequireOwnData(NativeDataset dataset)
    {
        if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage)
        {
            throw new ContentException("Its data lies in other files. Save it again as one file.");
        }
    }

    /// <summary>A layer is one index of the first axis, and a slab as many layers as are read at once.</summary>
    private static void CopySlabs(NativeDataset dataset, long bytes, Spool spool)
    {
        ulong[] axes = dataset.Space.Dimensions;
        ulong[] chunk = dataset.Layout.Class == H5DataLayoutClass.Chunked ? dataset.Layout.Chunks : [1];
        Limits.RequireMemory(checked(NumericArray.CountOf(Lengths([.. chunk.Take(axes.Length)])) * dataset.Type.Size));

        long layers = axes.Length == 0 ? 1 : (long)axes[0];
        long layerBytes = bytes / layers;
        long chunkLayers = Math.Max(1, (long)chunk[0]);
        long slabLayers = Math.Min(layers, Math.Max(1, SlabBytes / (layerBytes * chunkLayers)) * chunkLayers);
        Limits.RequireMemory(slabLayers * layerBytes);
        byte[] slab = new byte[slabLayers * layerBytes];
        for (long first = 0; first < layers; first += slabLayers)
        {
            long count = Math.Min(slabLayers, layers - first);
            Span<byte> part = slab.AsSpan(0, (int)(count * layerBytes));
            HyperslabSelection? selection = count == layers
                ? null
                : new(axes.Length, [(ulong)first, .. new ulong[axes.Length - 1]], [(ulong)count, .. axes[1..]]);
            Read(dataset, part, selection);
            spool.Write(part);
        }
    }

    /// <summary>
    /// PureHDF searches the whole file for each reference, which is quadratic in the subjects of a cell. Without the
    /// addresses the index is empty, and that search still works.
    /// </summary>
    private Dictionary<ulong, IH5Object> IndexReferenced()
    {
        var index = new Dictionary<ulong, IH5Object>();
        foreach (IH5Object child in Root.LinkExists("#refs#") ? Root.Group("#refs#").Children() : [])
        {
            if (Hdf5Internals.AddressOf(child) is { } address)
            {
                index[address] = child;
                Limits.RequireVariables(index.Count);
            }
        }

        return index;
    }
}
