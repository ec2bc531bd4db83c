using PureHDF;
using PureHDF.VOL.Native;

namespace SymTensorFast.IO;

/// <summary>Reads the datasets of a plain HDF5 file, each named by its path.</summary>
internal sealed class Hdf5Reader(Hdf5File hdf5)
{
    private const int LongestPath = 2_000;

    /// <summary>A file with more objects has a group a subject, whose names are the ids.</summary>
    private const int MostAnnotated = 16;

    private readonly List<Variable> _datasets = [];
    private readonly List<(IH5Object Owner, string Prefix)> _annotated = [];
    private long _visited;

    public static void Read(DataFile file) => ThirdParty.Guard("HDF5", () =>
    {
        Hdf5File hdf5 = file.Own(new Hdf5File(file, isMatlab: false));
        var reader = new Hdf5Reader(hdf5);
        reader.Walk(hdf5.Root, "", 0);
        reader._datasets.Sort((one, other) => string.CompareOrdinal(one.Name, other.Name));
        SubjectPaths.Gather(reader._datasets).ForEach(file.Add);
        reader.ReadAttributes().ForEach(file.Add);
        return reader;
    });

    private void Walk(IH5Group group, string prefix, int depth)
    {
        if (depth > Limits.Nesting || prefix.Length > LongestPath)
        {
            throw new ContentException(
                $"Its groups nest deeper than the limit of {Limits.Nesting}. Save the data nearer the top.");
        }

        _annotated.Add((group, prefix));
        foreach (IH5Object child in group.Children())
        {
            Limits.RequireVariables(++_visited);
            if (child is NativeDataset dataset)
            {
                _datasets.Add(Read(dataset) with { Name = prefix + child.Name });
                _annotated.Add((dataset, $"{prefix}{child.Name}/"));
            }
            else if (child is IH5Group inner)
            {
                Walk(inner, $"{prefix}{child.Name}/", depth + 1);
            }
        }
    }

    /// <summary>A stack may keep its ids or region names in an attribute.</summary>
    private List<Variable> ReadAttributes() => _annotated.Count > MostAnnotated ? [] :
    [
        .. from annotated in _annotated
           from attribute in annotated.Owner.Attributes()
           let text = hdf5.Strings(attribute)
           where text is not null
           select text with { Name = annotated.Prefix + attribute.Name },
    ];

    private Variable Read(NativeDataset dataset) =>
        dataset.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength
            ? hdf5.Strings(dataset)
            : hdf5.Numbers(dataset);
}
