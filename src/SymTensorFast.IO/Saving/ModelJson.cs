using System.Text.Json;
using SymTensorFast.Data;
using SymTensorFast.Measures;
using SymTensorFast.Models;
using SymTensorFast.Transforms;

namespace SymTensorFast.IO;

/// <summary>Reads and writes model.json. docs/formats.md describes it.</summary>
internal static class ModelJson
{
    /// <summary>Adds transforms and three families. A model that needs neither is version 1, which every release reads.</summary>
    private const int LatestVersion = 2;

    public static void Write(Stream stream, SavedModel saved)
    {
        RegressionModel model = saved.Model;
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteNumber("formatVersion", VersionOf(model));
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
            json.WriteTransform(model.Basics.Transform);
            json.WriteRegions(saved.Regions);
            WriteInterval(json, model.Basics.Interval);
            saved.TrainingEdges?.Write(json);
            saved.TrainingSubjects?.Write(json);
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
        RequireKnownVersion(root["formatVersion"]);
        try
        {
            return ReadModel(root);
        }
        catch (InputException refusal)
        {
            throw ContentException.Damaged(refusal.Message.TrimEnd('.'));
        }
    });

    private static int VersionOf(RegressionModel model) =>
        model is { Transform: Transform.None, Family: <= Family.Multinomial } ? 1 : LatestVersion;

    private static void RequireKnownVersion(JsonField field)
    {
        if (field.IsAbsent)
        {
            throw new ContentException(
                "It has no formatVersion, so it is not a model file. Give the model.json that a fit wrote.");
        }

        int version = field.Integer(1, int.MaxValue);
        if (version > LatestVersion)
        {
            throw new ContentException(
                $"It is a model of format version {version}, and this program reads up to version {LatestVersion}. Update it.");
        }
    }

    private static SavedModel ReadModel(JsonField root)
    {
        TableCoding coding = ReadCoding(root["coding"]);
        RegressionModel model = CoefficientJson.Read(root, ReadBasics(root), coding.CovariateNames.Length);
        if (coding.Response is { } response && response.Outputs != model.Outputs)
        {
            throw root["coding"]["response"].Wrong($"a response of {model.Outputs} outputs");
        }

        if (coding.Response is { Event: not null } && model.Family != Family.Cox)
        {
            throw root["coding"]["response"]["event"].Wrong("left out for this family");
        }

        RegionSet regions = SharedJson.ReadRegions(root, model.Dimensions[0]);
        Preprocessing preprocessing = SharedJson.ReadPreprocessing(root["preprocessing"]);
        return new SavedModel(model, regions, preprocessing, coding, EdgeProfile.Read(root))
        {
            TrainingSubjects = TrainingSubjects.Read(root),
        };
    }

    private static ModelBasics ReadBasics(JsonField root)
    {
        Layout layout = ReadLayout(root);
        MatrixTransform transform = SharedJson.ReadTransform(root);
        transform.Require(layout);
        return new ModelBasics(
            root["family"].Choice<Family>(),
            layout,
            root["penalty"].Number(),
            root["shrinkage"].Number(),
            [.. root["trainingMean"].Numbers(layout.Length)],
            ReadTangent(root["tangentReference"], layout))
        {
            Transform = transform,
            Interval = ReadInterval(root),
        };
    }

    private static void WriteInterval(Utf8JsonWriter json, PredictionInterval? interval)
    {
        if (interval is not null)
        {
            json.WriteStartObject("interval90");
            json.WriteNumbers("lower", interval.Lower);
            json.WriteNumbers("upper", interval.Upper);
            json.WriteEndObject();
        }
    }

    private static PredictionInterval? ReadInterval(JsonField root)
    {
        JsonField field = root["interval90"];
        if (field.IsAbsent)
        {
            return null;
        }

        int outputs = root["outputs"].Integer(1, Limits.Outputs);
        return PredictionInterval.Suits(root["family"].Choice<Family>())
            ? new PredictionInterval([.. field["lower"].Numbers(outputs)], [.. field["upper"].Numbers(outputs)])
            : throw field.Wrong("left out for this family");
    }

    private static Layout ReadLayout(JsonField root)
    {
        int[] dimensions = root["dimensions"].Items(size => size.Integer(1, int.MaxValue));
        if (!root["symmetricInput"].Flag())
        {
            return Layout.Dense(dimensions);
        }

        return dimensions.Distinct().Count() == 1
            ? Layout.Symmetric(dimensions[0], dimensions.Length)
            : throw root["dimensions"].Wrong("equal sizes");
    }

    private static TangentSpace? ReadTangent(JsonField field, Layout layout)
    {
        int length = layout.IsTriangle ? layout.Length : 0;
        return field.IsAbsent ? null : new TangentSpace([.. field.Numbers(length)], layout.Dimensions[0]);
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
            if (response.Event is { } marked)
            {
                json.WriteString("event", marked.Column);
                json.WriteString("eventLevel", marked.Level);
            }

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
            field["columns"].Strings(), Levels(field["levels"]), field["log"].Flag(), field["multinomial"].Flag())
        {
            Event = field["event"].OptionalText() is { } column ? new(column, field["eventLevel"].OptionalText()) : null,
        };
        bool isNumeric = response is { Columns: [_, ..], Levels: null, IsMultinomial: false };
        bool isClasses = response is { Columns: [_], Levels: [_, _] } or { Columns: [_], Levels: not null, IsMultinomial: true };
        return isNumeric || isClasses ? response : throw field.Wrong("some numeric columns, or one column of classes");
    }

    private static string[]? Levels(JsonField field)
    {
        if (field.IsAbsent)
        {
            return null;
        }

        string[] levels = field.Strings();
        bool allDiffer = levels.DistinctBy(TableColumn.LevelKey).Count() == levels.Length;
        return levels.Length > 1 && allDiffer ? levels : throw field.Wrong("two or more different levels");
    }
}
