using System.Reflection;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace SymTensorFast.IO;

/// <summary>Datasets and references of an HDF5 file that MATLAB wrote.</summary>
internal sealed class Hdf5File : IDisposable
{
    private const long SlabBytes = 8 << 20;

    private readonly DataFile _file;
    private readonly Lock _gate = new();
    private Dictionary<ulong, IH5Object>? _referenced;

    public Hdf5File(DataFile file) => (_file, Root) = (file, H5File.Open(new WatchedBytes(file.Bytes).OpenStream()));

    public NativeFile Root { get; }

    /// <summary>In MATLAB's order, the reverse of HDF5's.</summary>
    public static int[] ShapeOf(NativeDataset dataset) =>
        [.. dataset.Space.Dimensions.Reverse().Select(length => checked((int)length))];

    public Variable Numbers(NativeDataset dataset)
    {
        int[] shape = ShapeOf(dataset);
        var type = new ElementType(
            dataset.Type.Class == H5DataTypeClass.FloatingPoint
                ? 'f'
                : dataset.Type.Class == H5DataTypeClass.FixedPoint && dataset.Type.FixedPoint.IsSigned ? 'i' : 'u',
            dataset.Type.Size,
            BigEndian: false);
        return dataset.Type.Class is H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint && type.IsSupported
            && shape.Length <= Limits.Axes
            ? StridedArray.Dense(shape, columnMajor: true, type, new Lazy<ByteSource>(() => Unpack(dataset)), 0)
            : new OtherVariable(
                $"{string.Join(" x ", shape)} "
                + $"{(dataset.Type.Class == H5DataTypeClass.Compound ? "complex" : "of another type")}");
    }

    /// <summary>
    /// Copies a dataset's bytes in slabs of whole chunks, so that each chunk is unpacked once and little is held.
    /// </summary>
    public ByteSource Unpack(NativeDataset dataset) => ThirdParty.Guard("HDF5", () =>
    {
        lock (_gate)
        {
            long size = dataset.Type.Size, bytes = checked(NumericArray.CountOf(ShapeOf(dataset)) * size);
            _file.ClaimUnpacked(bytes);
            if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage)
            {
                throw new ContentException("Its data lies in other files. Save it again from MATLAB.");
            }

            ulong[] axes = dataset.Space.Dimensions, start = new ulong[axes.Length], block = [.. axes];
            ulong[] chunk = dataset.Layout.Class == H5DataLayoutClass.Chunked ? dataset.Layout.Chunks : [1];
            Limits.RequireMemory(
                checked(NumericArray.CountOf([.. chunk.Take(axes.Length).Select(length => checked((int)length))]) * size));
            using var spool = new Spool(bytes);
            long layers = axes.Length == 0 ? 1 : (long)axes[0], layer = bytes / Math.Max(layers, 1),
                depth = Math.Max(1, (long)chunk[0]);
            long step = Math.Min(layers, Math.Max(1, SlabBytes / Math.Max(1, layer * depth)) * depth);
            Limits.RequireMemory(step * layer);
            byte[] slab = new byte[step * layer];
            for (long first = 0; first < layers && bytes > 0; first += step)
            {
                Span<byte> part = slab.AsSpan(0, (int)(Math.Min(step, layers - first) * layer));
                if (step < layers)
                {
                    (start[0], block[0]) = ((ulong)first, (ulong)(part.Length / layer));
                }

                dataset.Read(part, step < layers ? new HyperslabSelection(axes.Length, start, block) : null);
                spool.Write(part);
            }

            return _file.Own(spool.Finish());
        }
    });

    public IH5Object Dereference(ulong address) => (_referenced ??= IndexReferenced()).GetValueOrDefault(address)
        ?? Root.Get(Unsafe.BitCast<ulong, NativeObjectReference1>(address));

    public void Dispose() => Root.Dispose();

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
