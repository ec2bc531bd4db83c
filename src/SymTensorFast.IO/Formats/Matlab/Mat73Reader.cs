using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.VOL.Native;

namespace SymTensorFast.IO;

/// <summary>Reads the variables of a version 7.3 MAT-file, which is HDF5 with the axes reversed.</summary>
internal sealed class Mat73Reader
{
    private readonly DataFile _file;
    private readonly Hdf5File _hdf5;
    private long _visited;

    private Mat73Reader(DataFile file)
    {
        _file = file;
        _hdf5 = file.Own(new Hdf5File(file, isMatlab: true));
    }

    public static void Read(DataFile file) => ThirdParty.Guard("HDF5", () =>
    {
        var reader = new Mat73Reader(file);

        // #refs# holds the contents of cells, and #subsystem# those of objects.
        foreach (IH5Object child in reader._hdf5.Root.Children().Where(child => !child.Name.StartsWith('#')))
        {
            reader.Read(child, MatName.Of(child.Name)).ToList().ForEach(file.Add);
        }

        return reader;
    });

    private static string? ClassOf(IH5Object node) =>
        node.AttributeExists("MATLAB_class") ? node.Attribute("MATLAB_class").Read<string>() : null;

    private static bool IsNumeric(string? kind) =>
        kind is null or "double" or "single" or "logical" || kind.TrimStart('u').StartsWith("int", StringComparison.Ordinal);

    private IEnumerable<Variable> Read(IH5Object node, MatName name)
    {
        Limits.RequireVariables(++_visited);
        string? kind = ClassOf(node);
        return node switch
        {
            NativeDataset when node.AttributeExists("MATLAB_empty") =>
                [name.Give(kind == "char" ? new TextVariable([]) : StridedArray.OfDoubles(_file.Bytes, 0, 0))],
            NativeDataset cell when kind == "cell" => ReadCell(cell, name),
            NativeDataset text when kind == "char" => [name.Give(ReadText(text))],
            NativeDataset numbers when IsNumeric(kind) => [name.Give(_hdf5.Numbers(numbers))],
            NativeGroup sparse when node.AttributeExists("MATLAB_sparse") => [name.Give(ReadSparse(sparse))],
            NativeGroup fields when kind is "struct" or null => ReadStruct(fields, name),
            _ => [name.Give(new OtherVariable(MatName.ObjectKind))],
        };
    }

    private IEnumerable<Variable> ReadCell(NativeDataset cell, MatName name)
    {
        IH5Object[] elements = Referenced(cell);
        return name.Gather([.. elements.SelectMany((element, i) => Read(element, name.Cell(i)))], elements.Length);
    }

    private List<Variable> ReadStruct(NativeGroup fields, MatName name)
    {
        var variables = new List<Variable>();
        foreach (IH5Object field in fields.Children())
        {
            // In an array of structs, each field is a list of references without a class of its own.
            IH5Object[] values = field is NativeDataset { Type.Class: H5DataTypeClass.Reference } list && ClassOf(list) is null
                ? Referenced(list)
                : [field];
            variables.AddRange(values.SelectMany((value, i) => Read(value, name.Field(i, values.Length, field.Name))));
        }

        return variables;
    }

    private IH5Object[] Referenced(NativeDataset list)
    {
        Limits.RequireVariables(Hdf5File.CountOf(list));
        ByteSource bytes = _hdf5.Unpack(list);
        ulong[] addresses = MemoryMarshal.Cast<byte, ulong>(bytes.ReadBytes(0, bytes.Length).AsSpan()).ToArray();
        return Array.ConvertAll(addresses, _hdf5.Dereference);
    }

    private Variable ReadText(NativeDataset text) =>
        _hdf5.Numbers(text) is NumericArray codes ? MatName.Rows(codes) : new OtherVariable("characters");

    private Variable ReadSparse(NativeGroup sparse)
    {
        Variable? Part(string name) =>
            sparse.LinkExists(name) && sparse.Get(name) is NativeDataset part ? _hdf5.Numbers(part) : null;
        ulong rows = sparse.Attribute("MATLAB_sparse").Read<ulong>();
        Variable? values = Part("data");
        if (Part("jc") is not NumericArray { Count: > 0 } starts || values is OtherVariable)
        {
            return new OtherVariable("complex sparse");
        }

        int[] shape = [checked((int)rows), checked((int)starts.Count - 1)];
        return new CompressedArray(shape, starts, Part("ir") as NumericArray, values as NumericArray);
    }
}
