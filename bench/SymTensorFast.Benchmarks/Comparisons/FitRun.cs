using System.Text.Json;

namespace SymTensorFast.Benchmarks;

/// <summary>A run of fit or evaluate in a new process, with its summary.</summary>
internal sealed record FitRun(Child Run, JsonElement Summary)
{
    public double FitSeconds => Summary.GetProperty("seconds").GetProperty("fit").GetDouble();

    private double HeldOutError => Summary.TryGetProperty("metrics", out JsonElement metrics)
        ? metrics.GetProperty("model").GetProperty("mse").GetDouble()
        : Summary.GetProperty("heldOutError").GetDouble();

    public void Row(string work, FitRun? earlier) => Comparison.Row(
        work,
        FitSeconds,
        "The earlier release",
        earlier?.FitSeconds ?? double.NaN,
        $"Held-out error {HeldOutError:G4}" + (earlier is null ? "; give --earlier" : $" against {earlier.HeldOutError:G4}"));

    public string Memory(string store) =>
        $"Peak {Run.PeakBytes / 1e6:0} MB for a store of {new FileInfo(store).Length / 1e6:0} MB; "
        + $"held-out error {HeldOutError:0.00} for a noise of 1";
}
