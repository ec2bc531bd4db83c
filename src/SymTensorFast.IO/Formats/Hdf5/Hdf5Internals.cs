using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;

namespace SymTensorFast.IO;

/// <summary>What PureHDF knows of a file and does not publish.</summary>
internal static class Hdf5Internals
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly PropertyInfo? DataType = typeof(NativeDataset).GetProperty("InternalDataType", Any);
    private static readonly PropertyInfo? Reference = typeof(NativeObject).GetProperty("Reference", Any);

    private static readonly PropertyInfo? BitField =
        Type.GetType("PureHDF.VOL.Native.DatatypeMessage, PureHDF")?.GetProperty("BitField", Any);

    private static readonly PropertyInfo? ByteOrder =
        Type.GetType("PureHDF.VOL.Native.IByteOrderAware, PureHDF")?.GetProperty("ByteOrder", Any);

    private static readonly PropertyInfo? Address =
        Type.GetType("PureHDF.VOL.Native.NativeNamedReference, PureHDF")?.GetProperty("Value", Any);

    /// <summary>For a dataset of numbers, whose bytes PureHDF hands over as they are stored. A guess would garble them.</summary>
    public static bool IsBigEndian(NativeDataset dataset) =>
        ByteOrder?.GetValue(BitField?.GetValue(DataType?.GetValue(dataset)))?.ToString() switch
        {
            "LittleEndian" => false,
            "BigEndian" => true,
            _ => throw new ContentException("The byte order of its numbers cannot be told. Save it with numpy.save."),
        };

    /// <summary>Null if a later version hides it elsewhere.</summary>
    public static ulong? AddressOf(IH5Object child) =>
        Reference is null ? null : (ulong?)Address?.GetValue(Reference.GetValue(child));
}
