using System.Text.Json;

namespace SymTensorFast.IO;

/// <summary>A place in a JSON document, whose readers refuse a wrong or absent value by its path.</summary>
internal readonly struct JsonField(JsonElement element, string path)
{
    public bool IsAbsent => element.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null;

    public JsonField this[string name]
    {
        get
        {
            if (element.ValueKind != JsonValueKind.Object)
            {
                throw Wrong("an object");
            }

            JsonElement child = element.TryGetProperty(name, out JsonElement value) ? value : default;
            return new JsonField(child, path.Length == 0 ? name : $"{path}.{name}");
        }
    }

    public static T Parse<T>(ReadOnlyMemory<byte> json, Func<JsonField, T> read)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return read(new JsonField(document.RootElement, ""));
        }
        catch (JsonException fault)
        {
            throw ContentException.Damaged($"it is not valid JSON, at line {fault.LineNumber + 1}");
        }
        catch (InvalidOperationException)
        {
            // The parser checks the encoding of a string only when it is read.
            throw ContentException.Damaged("it holds text that is not Unicode");
        }
    }

    public double Number() =>
        element.ValueKind == JsonValueKind.Number && element.TryGetDouble(out double value) && double.IsFinite(value)
            ? value
            : throw Wrong("a number");

    public int Integer(int least, int most) =>
        element.ValueKind == JsonValueKind.Number && element.TryGetInt32(out int value) && value >= least && value <= most
            ? value
            : throw Wrong($"a whole number from {least} to {most}");

    public string Text() => element.ValueKind == JsonValueKind.String ? element.GetString()! : throw Wrong("text");

    public string? OptionalText() => IsAbsent ? null : Text();

    /// <summary>False if absent.</summary>
    public bool Flag() => element.ValueKind switch
    {
        JsonValueKind.True => true,
        JsonValueKind.False or JsonValueKind.Null or JsonValueKind.Undefined => false,
        _ => throw Wrong("true or false"),
    };

    public T Choice<T>()
        where T : struct, Enum
    {
        T[] values = Enum.GetValues<T>();
        string[] names = Array.ConvertAll(values, SharedJson.NameOf);
        int index = Array.IndexOf(names, Text());
        return index >= 0 ? values[index] : throw Wrong($"one of {string.Join(", ", names)}");
    }

    public T[] Items<T>(Func<JsonField, T> read, int? count = null)
    {
        if (element.ValueKind != JsonValueKind.Array || (count is not null && element.GetArrayLength() != count))
        {
            throw Wrong(count is null ? "a list" : $"a list of {count}");
        }

        string inner = $"{path}[]";
        return [.. element.EnumerateArray().Select(item => read(new JsonField(item, inner)))];
    }

    public double[] Numbers(int? count = null) => Items(item => item.Number(), count);

    public string[] Strings(int? count = null) => Items(item => item.Text(), count);

    public ContentException Wrong(string expected)
    {
        string place = path.Length == 0 ? "The document" : $"The field '{path}'";
        return new ContentException($"{place} must be {expected}. Use the file as it was written.");
    }
}
