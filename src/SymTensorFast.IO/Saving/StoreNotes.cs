using System.Text.Json;

namespace SymTensorFast.IO;

/// <summary>The JSON part of a store: its regions, how it was made, and what was repaired then.</summary>
internal sealed record StoreNotes(RegionSet Regions, Preprocessing Preprocessing, IReadOnlyList<string> Warnings)
{
    public static StoreNotes Read(ReadOnlyMemory<byte> json, int regions) => JsonField.Parse(json, root => new StoreNotes(
        SharedJson.ReadRegions(root, regions), SharedJson.ReadPreprocessing(root["preprocessing"]), root["warnings"].Strings()));

    public void Write(Stream stream)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteRegions(Regions);
        json.WritePreprocessing(Preprocessing);
        json.WriteStrings("warnings", Warnings);
        json.WriteEndObject();
    }
}
