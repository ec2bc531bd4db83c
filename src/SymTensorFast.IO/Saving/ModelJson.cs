using System.Collections.Immutable;
using System.Text.Json;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Reads and writes model.json. docs/formats.md describes it.</summary>
internal static class ModelJson
{
    private const int Version = 1;
    private const string SymmetricMethod = "symmetric";

    public static void Write(Stream stream, SavedModel saved)
    {
        SymmetricModel model = saved.Model;
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteNumber("formatVersion", Version);
            json.WriteString("method", SymmetricMethod);
            json.WriteString("family", SharedJson.NameOf(model.Family));
            json.WriteNumber("regions", model.Regions);
            json.WriteNumber("penalty", model.Penalty);
            json.WriteNumber("shrinkage", model.Shrinkage);
            json.WriteNumber("intercept", model.Intercept);
            json.WriteNumbers("weights", model.Weights);
            json.WriteRows("factors", model.Factors.Select(factor => factor.AsEnumerable()));
            json.WriteStrings("covariateNames", saved.Coding.CovariateNames);
            json.WriteNumbers("covariateEffects", model.CovariateEffects);
            WriteCoding(json, saved.Coding);
            json.WritePreprocessing(saved.Preprocessing);
            json.WriteRegions(saved.Regions);
            json.WriteNumbers("trainingMean", model.TrainingMean);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    public static SavedModel Read(ReadOnlyMemory<byte> json) => JsonField.Parse(json, root =>
    {
        if (root["formatVersion"].IsAbsent)
        {
            throw new ContentException("It has no formatVersion, so it is not a model file. Give the model.json that a fit wrote.");
        }

        (int version, string method) = (root["formatVersion"].Integer(1, int.MaxValue), root["method"].OptionalText() ?? SymmetricMethod);
        if (version != Version || method != SymmetricMethod)
        {
            throw new ContentException(
                $"It is a model of format version {version} and method {Wording.Quote(method)}; this program reads version {Version} "
                + $"and '{SymmetricMethod}'. Update the program.");
        }

        int regions = root["regions"].Integer(1, Triangle.MaxRegions);
        TableCoding coding = ReadCoding(root["coding"]);
        double[] weights = root["weights"].Numbers();
        var model = new SymmetricModel(
            root["family"].Choice<Family>(),
            regions,
            root["intercept"].Number(),
            [.. root["covariateEffects"].Numbers(coding.CovariateNames.Length)],
            [.. weights],
            [.. root["factors"].Items(factor => ImmutableArray.Create(factor.Numbers(regions)), weights.Length)],
            root["penalty"].Number(),
            root["shrinkage"].Number(),
            [.. root["trainingMean"].Numbers(Triangle.Length(regions))]);
        return new SavedModel(model, SharedJson.ReadRegions(root, regions), SharedJson.ReadPreprocessing(root["preprocessing"]), coding);
    });

    private static void WriteCoding(Utf8JsonWriter json, TableCoding coding)
    {
        json.WriteStartObject("coding");
        json.WriteString("id", coding.Id);
        if (coding.Response is { } response)
        {
            json.WriteStartObject("response");
            json.WriteString("column", response.Column);
            json.WriteStrings("levels", response.Levels);
            json.WriteBoolean("log", response.IsLogged);
            json.WriteEndObject();
        }

        json.WriteStartArray("covariates");
        foreach (CovariateCoding covariate in coding.Covariates)
        {
            json.WriteStartObject();
            json.WriteString("column", covariate.Column);
            json.WriteStrings("levels", covariate.Levels);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteString("offset", coding.Offset);
        json.WriteStrings("missing", coding.Missing);
        json.WriteEndObject();
    }

    private static TableCoding ReadCoding(JsonField field)
    {
        JsonField response = field["response"];
        return new TableCoding(
            field["id"].OptionalText(),
            response.IsAbsent ? null : new ResponseCoding(response["column"].Text(), Levels(response["levels"]), response["log"].Flag()),
            field["covariates"].Items(covariate => new CovariateCoding(covariate["column"].Text(), Levels(covariate["levels"]))),
            field["offset"].OptionalText(),
            field["missing"].Strings());
    }

    private static string[]? Levels(JsonField field) => field.IsAbsent ? null
        : field.Strings() is { Length: > 1 } levels && levels.DistinctBy(TableColumn.LevelKey).Count() == levels.Length ? levels
        : throw field.Wrong("two or more different levels");
}
