using System.Text.Encodings.Web;
using System.Text.Json;
using SymTensorFast.Cli.Commands;
using SymTensorFast.Cli.Options;
using SymTensorFast.IO;
using SymTensorFast.Kernels;

namespace SymTensorFast.Cli.Output;

/// <summary>Writes a fit's summary.json.</summary>
internal static class FitSummary
{
    public static void Write(Stream stream, FitOutcome outcome, Invocation run)
    {
        // The default encoder writes each apostrophe of a warning as \u0027, and people read this file.
        var options = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(stream, options))
        {
            json.WriteStartObject();
            WriteModel(json, outcome);
            WriteRun(json, outcome, run);
            WriteReport(json, outcome.Cohort.Report, outcome.Fit.Warnings);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    private static void WriteModel(Utf8JsonWriter json, FitOutcome outcome)
    {
        (Cohort cohort, FitResult<SymmetricModel> fit) = (outcome.Cohort, outcome.Fit);
        json.WriteNumber("subjects", cohort.Dataset.Subjects);
        json.WriteNumber("regions", fit.Model.Regions);
        json.WriteString("response", cohort.Coding.Response!.Column);
        json.WriteString("positive", cohort.Classes is [_, string positive] ? positive : null);
        json.WriteString("family", Names.Of(cohort.Family));
        json.WriteNumber("rank", outcome.Rank);
        json.WriteNumber("penalty", fit.Model.Penalty);
        json.WriteNumber("shrinkage", fit.Model.Shrinkage);
        json.WriteNumber("components", fit.Model.Weights.Length);
        json.WriteNumber("edges", outcome.Edges.Length);
        WriteOrNull(json, "heldOutError", outcome.Selection?.Error);
        WriteOrNull(json, "covariatesOnlyError", outcome.Selection?.CovariatesOnlyError);
        WriteOrNull(json, "objective", fit.Objective);
        WriteOrNull(json, "stationarity", fit.Stationarity);
        json.WriteBoolean("converged", fit.Converged);
        json.WriteString("solver", Names.Of(fit.Solver));
        json.WriteNumber("iterations", fit.Iterations);
    }

    private static void WriteRun(Utf8JsonWriter json, FitOutcome outcome, Invocation run)
    {
        json.WriteString("version", InfoCommand.Version);
        json.WriteStrings("arguments", [.. run.Parsed.Tokens.Select(token => token.Value)]);
        json.WriteString("backend", LinearAlgebraInfo.Name);
        json.WriteNumber("vectorBits", Simd.Bits);
        json.WriteNumber("threads", run.Threads);
        json.WriteStartObject("seconds");
        json.WriteNumber("read", outcome.ReadTime.TotalSeconds);
        json.WriteNumber("fit", outcome.FitTime.TotalSeconds);
        json.WriteEndObject();
    }

    private static void WriteReport(Utf8JsonWriter json, ReadReport report, IEnumerable<string> warnings)
    {
        json.WriteNumber("rowsWithoutFile", report.RowsWithoutFile);
        json.WriteNumber("filesWithoutRow", report.FilesWithoutRow);
        json.WriteStrings("warnings", [.. report.Warnings, .. warnings]);
        json.WriteStartArray("dropped");
        foreach (DroppedSubject subject in report.Dropped)
        {
            json.WriteStartObject();
            json.WriteString("id", subject.Id);
            json.WriteString("reason", subject.Reason);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>JSON has no infinity, which a held-out deviance can reach.</summary>
    private static void WriteOrNull(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, number);
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
