using System.Text.Json;
using SymTensorFast.Data;
using SymTensorFast.Measures;
using SymTensorFast.Models;

namespace SymTensorFast.IO;

/// <summary>Reads and writes model.json. docs/formats.md describes it.</summary>
internal static class ModelJson
{
    private const int Version = 1;

    public static void Write(Stream stream, SavedModel saved)
    {
        RegressionModel model = saved.Model;
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteNumber("formatVersion", Version);
            json.WriteString("method", SharedJson.NameOf(model.Method));
            json.WriteString("family", SharedJson.NameOf(model.Family));
            json.WriteNumber("regions", model.Dimensions[0]);
            json.WriteNumbers("dimensions", model.Dimensions.Select(size => (double)size));
            json.WriteBoolean("symmetricInput", model.Layout.IsSymmetric);
            json.WriteNumber("outputs", model.Outputs);
            json.WriteNumber("penalty", model.Penalty);
            json.WriteNumber("shrinkage", model.Shrinkage);
            CoefficientJson.Write(json, model);
            json.WriteStrings("covariateNames", saved.Coding.CovariateNames);
            WriteCoding(json, saved.Coding);
            json.WritePreprocessing(saved.Preprocessing);
            json.WriteRegions(saved.Regions);
            json.WriteNumbers("trainingMean", model.TrainingMean);
            if (model.Tangent is { } tangent)
            {
                json.WriteNumbers("tangentReference", tangent.Reference);
            }

            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    public static SavedModel Read(ReadOnlyMemory<byte> json) => JsonField.Parse(json, root =>
    {
        if (root["formatVersion"].IsAbsent)
        {
            throw new ContentException(
                "It has no formatVersion, so it is not a model file. Give the model.json that a fit wrote.");
        }

        if (root["formatVersion"].Integer(1, int.MaxValue) is not Version and int version)
        {
            throw new ContentException(
                $"It is a model of format version {version}, and this program reads version {Version}. Update it.");
        }

        try
        {
            TableCoding coding = ReadCoding(root["coding"]);
            RegressionModel model = CoefficientJson.Read(root, ReadBasics(root), coding.CovariateNames.Length);
            return (coding.Response?.Outputs ?? model.Outputs) == model.Outputs
                ? new SavedModel(model, SharedJson.ReadRegions(root, model.Dimensions[0]),
                    SharedJson.ReadPreprocessing(root["preprocessing"]), coding)
                : throw root["coding"]["response"].Wrong($"a response of {model.Outputs} outputs");
        }
        catch (InputException refusal)
        {
            throw ContentException.Damaged(refusal.Message.TrimEnd('.'));
        }
    });

    private static ModelBasics ReadBasics(JsonField root)
    {
        int[] dimensions = root["dimensions"].Items(size => size.Integer(1, int.MaxValue));
        Layout layout = !root["symmetricInput"].Flag() ? Layout.Dense(dimensions)
            : dimensions.Distinct().Count() == 1 ? Layout.Symmetric(dimensions[0], dimensions.Length)
            : throw root["dimensions"].Wrong("equal sizes");
        JsonField reference = root["tangentReference"];
        return new ModelBasics(
            root["family"].Choice<Family>(),
            layout,
            root["penalty"].Number(),
            root["shrinkage"].Number(),
            [.. root["trainingMean"].Numbers(layout.Length)],
            reference.IsAbsent
                ? null
                : new TangentSpace([.. reference.Numbers(layout.IsTriangle ? layout.Length : 0)], dimensions[0]));
    }

    private static void WriteCoding(Utf8JsonWriter json, TableCoding coding)
    {
        json.WriteStartObject("coding");
        json.WriteString("id", coding.Id);
        if (coding.Response is { } response)
        {
            json.WriteStartObject("response");
            json.WriteStrings("columns", response.Columns);
            json.WriteStrings("levels", response.Levels);
            json.WriteBoolean("multinomial", response.IsMultinomial);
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

    private static TableCoding ReadCoding(JsonField field) => new(
        field["id"].OptionalText(),
        field["response"].IsAbsent ? null : ReadResponse(field["response"]),
        field["covariates"].Items(covariate => new CovariateCoding(covariate["column"].Text(), Levels(covariate["levels"]))),
        field["offset"].OptionalText(),
        field["missing"].Strings());

    private static ResponseCoding ReadResponse(JsonField field)
    {
        var response = new ResponseCoding(
            field["columns"].Strings(), Levels(field["levels"]), field["log"].Flag(), field["multinomial"].Flag());
        return response is { Columns: [_, ..], Levels: null, IsMultinomial: false } or { Columns: [_], Levels: [_, _] }
            or { Columns: [_], Levels: not null, IsMultinomial: true }
            ? response
            : throw field.Wrong("some numeric columns, or one column of classes");
    }

    private static string[]? Levels(JsonField field) => field.IsAbsent ? null
        : field.Strings() is { Length: > 1 } levels && levels.DistinctBy(TableColumn.LevelKey).Count() == levels.Length ? levels
        : throw field.Wrong("two or more different levels");
}
