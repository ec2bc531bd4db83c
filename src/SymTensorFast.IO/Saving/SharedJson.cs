using System.Text.Json;
using SymTensorFast.Transforms;

namespace SymTensorFast.IO;

/// <summary>The JSON that the model file and the store have in common.</summary>
internal static class SharedJson
{
    /// <summary>As on the command line: partial-correlation.</summary>
    public static string NameOf<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string>? values)
    {
        if (values is not null)
        {
            json.WriteStartArray(name);
            foreach (string value in values)
            {
                json.WriteStringValue(value);
            }

            json.WriteEndArray();
        }
    }

    public static void WriteNumbers(this Utf8JsonWriter json, string name, IEnumerable<double> values)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(OneLine(values));
    }

    public static void WriteRows<TRow>(this Utf8JsonWriter json, string name, IEnumerable<TRow> rows)
        where TRow : IEnumerable<double>
    {
        json.WritePropertyName(name);
        json.WriteRawValue(Rows(rows));
    }

    public static string Rows<TRow>(IEnumerable<TRow> rows)
        where TRow : IEnumerable<double> => $"[{string.Join(',', rows.Select(row => "\n    " + OneLine(row)))}\n  ]";

    public static void WriteRegions(this Utf8JsonWriter json, RegionSet regions)
    {
        json.WriteStrings("regionNames", regions.Names ?? regions.Labels);
        json.WriteStrings("regionLabels", regions.Labels);
        if (regions.Coordinates is { } coordinates)
        {
            json.WriteRows("regionCoordinates", coordinates);
        }

        if (regions.Networks is { } networks)
        {
            json.WriteStrings("regionNetworks", networks);
        }
    }

    public static RegionSet ReadRegions(JsonField root, int count)
    {
        JsonField labels = root["regionLabels"];
        JsonField names = root["regionNames"];
        JsonField coordinates = root["regionCoordinates"];
        JsonField networks = root["regionNetworks"];
        return new RegionSet(
            count,
            labels.IsAbsent ? null : labels.Strings(count),
            names.IsAbsent ? null : names.Strings(count),
            coordinates.IsAbsent ? null : coordinates.Items(point => point.Numbers(3), count))
        {
            Networks = networks.IsAbsent ? null : networks.Strings(count),
        };
    }

    public static void WriteTransform(this Utf8JsonWriter json, MatrixTransform transform)
    {
        if (!transform.IsNone)
        {
            json.WriteString("transform", transform.Name);
            json.WriteBoolean("transformUndoesFisherZ", transform.FisherZ);
        }
    }

    public static MatrixTransform ReadTransform(JsonField root)
    {
        JsonField field = root["transform"];
        Transform kind = field.IsAbsent ? Transform.None : field.Choice<Transform>();
        return kind == Transform.Auto
            ? throw field.Wrong("the transform that was chosen")
            : new MatrixTransform(kind, root["transformUndoesFisherZ"].Flag());
    }

    public static void WritePreprocessing(this Utf8JsonWriter json, Preprocessing preprocessing)
    {
        ConnectivityOptions connectivity = preprocessing.Connectivity;
        json.WriteStartObject("preprocessing");
        json.WriteBoolean("fromTimeSeries", preprocessing.FromTimeSeries);
        json.WriteString("measure", NameOf(connectivity.Measure));
        if (connectivity.RepetitionTime is { } seconds && double.IsFinite(seconds))
        {
            json.WriteNumber("repetitionTime", seconds);
        }

        if (double.IsFinite(connectivity.LowFrequency + connectivity.HighFrequency))
        {
            json.WriteNumbers("band", [connectivity.LowFrequency, connectivity.HighFrequency]);
        }

        json.WriteBoolean("fisherZ", connectivity.FisherZ);
        json.WriteBoolean("symmetrize", preprocessing.Symmetrize);
        json.WriteBoolean("constantDiagonal", preprocessing.ConstantDiagonal);
        json.WriteString("layout", preprocessing.Layout is { } layout ? NameOf(layout) : null);
        json.WriteEndObject();
    }

    public static Preprocessing ReadPreprocessing(JsonField field)
    {
        var connectivity = new ConnectivityOptions
        {
            Measure = field["measure"].Choice<Measure>(),
            RepetitionTime = field["repetitionTime"].IsAbsent ? null : field["repetitionTime"].Number(),
            FisherZ = field["fisherZ"].Flag(),
        };
        if (!field["band"].IsAbsent && field["band"].Numbers(2) is [double low, double high])
        {
            connectivity = connectivity with { LowFrequency = low, HighFrequency = high };
        }

        SeriesLayout? layout = field["layout"].IsAbsent ? null : field["layout"].Choice<SeriesLayout>();
        return new Preprocessing(field["fromTimeSeries"].Flag(), connectivity, field["symmetrize"].Flag(), layout)
        {
            ConstantDiagonal = field["constantDiagonal"].Flag(),
        };
    }

    /// <summary>A line for each number would bury the rest of the file.</summary>
    private static string OneLine(IEnumerable<double> values) => $"[{string.Join(", ", values.Select(Wording.Number))}]";
}
