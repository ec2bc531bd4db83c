using System.Text.Json;
using SymTensorFast.Transforms;

namespace SymTensorFast.IO;

/// <summary>The JSON part of a store: its regions, how it was made, and what was repaired then.</summary>
internal sealed record StoreNotes(RegionSet Regions, Preprocessing Preprocessing, IReadOnlyList<string> Warnings)
{
    /// <summary>What the stored matrices have been through.</summary>
    public MatrixTransform Transform { get; init; }

    public static StoreNotes Read(ReadOnlyMemory<byte> json, int regions) => JsonField.Parse(json, root =>
    {
        RegionSet names = SharedJson.ReadRegions(root, regions);
        Preprocessing preprocessing = SharedJson.ReadPreprocessing(root["preprocessing"]);
        return new StoreNotes(names, preprocessing, root["warnings"].Strings()) { Transform = SharedJson.ReadTransform(root) };
    });

    public void Write(Stream stream)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteRegions(Regions);
        json.WritePreprocessing(Preprocessing);
        json.WriteTransform(Transform);
        json.WriteStrings("warnings", Warnings);
        json.WriteEndObject();
    }
}
