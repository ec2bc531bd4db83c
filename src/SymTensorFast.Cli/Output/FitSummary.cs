using System.Text.Json;
using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Output;

/// <summary>The summary.json of a fit or an evaluation.</summary>
internal sealed class FitSummary(Findings found, Invocation run, TimeSpan readTime, TimeSpan fitTime)
{
    public void Write(Utf8JsonWriter json)
    {
        WriteModel(json);
        WriteSubNetworks(json);
        WriteEvaluation(json);
        RunSummary.Write(json, run);
        json.WriteStartObject("seconds");
        json.WriteNumber("read", readTime.TotalSeconds);
        json.WriteNumber("fit", fitTime.TotalSeconds);
        json.WriteEndObject();
        WriteReport(json, found.Cohort.Report);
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

    private void WriteModel(Utf8JsonWriter json)
    {
        json.WriteNumber("subjects", found.Cohort.Dataset.Subjects);
        json.WriteNumber("regions", found.Model.Dimensions[0]);
        json.WriteString("response", found.Response.Column);
        json.WriteString("positive", found.Response is { Levels: [_, string positive], IsMultinomial: false } ? positive : null);
        json.WriteString("family", Names.Of(found.Model.Family));
        json.WriteString("method", Names.Of(found.Model.Method));
        json.WriteNumber("rank", found.Rank);
        json.WriteNumber("penalty", found.Model.Penalty);
        json.WriteNumber("shrinkage", found.Model.Shrinkage);
        json.WriteNumber("components", found.Networks.Length / (found.Model is CpModel ? found.Model.Dimensions.Length : 1));
        json.WriteNumber("edges", found.Edges.Length);
        WriteOrNull(json, "heldOutError", found.Selection?.Error);
        WriteOrNull(json, "covariatesOnlyError", found.Selection?.CovariatesOnlyError);
        WriteOrNull(json, "objective", found.Fit.Objective);
        WriteOrNull(json, "stationarity", found.Fit.Stationarity);
        json.WriteBoolean("converged", found.Fit.Converged);
        json.WriteString("solver", Names.Of(found.Fit.Solver));
        json.WriteNumber("iterations", found.Fit.Iterations);
    }

    private void WriteSubNetworks(Utf8JsonWriter json)
    {
        json.WriteString("transform", Names.Of(found.Model.Transform));
        if (found.HasSubNetworks)
        {
            json.WriteNumbers("sizes", found.Networks.Select(network => (double)network.Entries.Length));
            json.WriteNumbers("shares", found.Shares);
        }

        json.WriteString("verdict", new Verdict(found).Headline);
        if (found.Agreement is { } agreement)
        {
            json.WriteStartObject("agreement");
            json.WriteNumber("edges", agreement.Edges);
            json.WriteNumber("pattern", agreement.Pattern);
            json.WriteNumber("pairs", agreement.Pairs);
            json.WriteEndObject();
        }

        if (found.Confirmation is { } confirmation)
        {
            json.WriteNumber("confirmationSubjects", confirmation.Subjects);
        }
    }

    private void WriteEvaluation(Utf8JsonWriter json)
    {
        if (found.Evaluation is not { } evaluation)
        {
            return;
        }

        json.WriteStartObject("metrics");
        foreach ((Performance performance, _, string contender) in found.Contenders)
        {
            json.WriteStartObject(contender);
            foreach ((Metric metric, _, string key) in found.Metrics)
            {
                Estimate estimate = performance.Score(metric);
                WriteOrNull(json, key, estimate.Value);
                WriteOrNull(json, $"{key}Lower", estimate.Lower);
                WriteOrNull(json, $"{key}Upper", estimate.Upper);
            }

            json.WriteNumbers("foldErrors", performance.FoldErrors.Select(error => Math.Min(error, double.MaxValue)));
            WriteOrNull(json, "edges", performance.Edges);
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteNumber("permutations", evaluation.PermutedGains.Count);
        WriteOrNull(json, "pValue", evaluation.PValue);
    }

    private void WriteReport(Utf8JsonWriter json, ReadReport report)
    {
        json.WriteNumber("rowsWithoutFile", report.RowsWithoutFile);
        json.WriteNumber("filesWithoutRow", report.FilesWithoutRow);
        json.WriteStrings("warnings", found.Warnings);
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
}
