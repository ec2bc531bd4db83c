using System.Reflection;
using System.Runtime.CompilerServices;
using PureHDF;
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

        if (TypeOf(dataset.Type) is not { IsSupported: true } type || shape.Length > Limits.Axes)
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
            string?[] values = dataset.Read<string?[]>();
            return new TextVariable(Array.ConvertAll(values, value => TextEncoding.Compose(value?.TrimEnd('\0') ?? "")));
        }
        catch (Exception fault) when (fault is not ContentException)
        {
            // PureHDF does not tell strings from lists of numbers until it reads them, and the file may be of use without.
            return new OtherVariable("lists of varying length");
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

    private static int[] Lengths(ulong[] axes) => Array.ConvertAll(axes, length => checked((int)length));

    /// <summary>PureHDF hands over bytes in this machine's order. h5py stores booleans as an enumeration.</summary>
    private static ElementType? TypeOf(IH5DataType type) => type.Class switch
    {
        H5DataTypeClass.FloatingPoint => new('f', type.Size, BigEndian: false),
        H5DataTypeClass.FixedPoint => new(type.FixedPoint.IsSigned ? 'i' : 'u', type.Size, BigEndian: false),
        H5DataTypeClass.Enumerated when type.Size == 1 => new('i', 1, BigEndian: false),
        _ => null,
    };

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
            dataset.Read(part, selection);
            spool.Write(part);
        }
    }

    /// <summary>
    /// PureHDF searches the whole file for each reference, which is quadratic in the subjects of a cell, and does not
    /// publish an object's address. If a later version hides it elsewhere, the index is empty and the search still works.
    /// </summary>
    private Dictionary<ulong, IH5Object> IndexReferenced()
    {
        PropertyInfo? reference = typeof(NativeObject).GetProperty("Reference", BindingFlags.Instance | BindingFlags.NonPublic);
        PropertyInfo? address = Type.GetType("PureHDF.VOL.Native.NativeNamedReference, PureHDF")?.GetProperty("Value");
        var index = new Dictionary<ulong, IH5Object>();
        if (reference is not null && address is not null && Root.LinkExists("#refs#"))
        {
            foreach (IH5Object child in Root.Group("#refs#").Children())
            {
                index[(ulong)address.GetValue(reference.GetValue(child))!] = child;
                Limits.RequireVariables(index.Count);
            }
        }

        return index;
    }
}
