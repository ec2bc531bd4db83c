using System.Runtime.InteropServices;
using SymTensorFast.IO;

namespace SymTensorFast.Benchmarks;

/// <summary>Real data, from a folder that holds timeseries/ and ABIDE's phenotype table.</summary>
internal static class AbideRows
{
    public static void Peers(Comparison comparison)
    {
        if (Arguments(comparison) is not [_, string series, _, string table, ..] arguments)
        {
            return;
        }

        using var source = MatrixSource.OpenTimeSeries(series, new() { MaxThreads = 1 });
        double reading = Comparison.Time(5, () => source.Read().Dispose())[0];
        var command = Enumerable.Range(0, 5)
            .Select(_ => comparison.Fit([.. arguments, "--threads", "1"])).OrderBy(fit => fit.FitSeconds).ElementAt(2);
        double coldReading = command.Summary.GetProperty("seconds").GetProperty("read").GetDouble();
        Child numpy = comparison.Python("read", series);
        Comparison.Row($"Reading {source.Ids.Count} ABIDE files", reading, "`numpy.loadtxt` and `corrcoef`", numpy, _ => "");
        Comparison.Row("The same with the table, in a new process", coldReading, "The same", numpy, _ => "");

        using var cohort = Cohort.Load(source, table, new() { Id = "SUB_ID", Response = "AGE_AT_SCAN" });
        double error = 0;
        double fitting = Comparison.Time(
            3, () => error = SymmetricRegression.CrossValidate(cohort.Dataset, new() { MaxThreads = 1 }).Error)[0];
        Child glmnet = Child.Run(
            "Rscript", [Comparison.Script("glmnet.R"), WriteEdges(cohort.Dataset, comparison), $"{cohort.Dataset.Subjects}"]);
        Comparison.Row("The default fit of ABIDE age", fitting, "`cv.glmnet` on the edges", glmnet,
            theirs => $"Held-out error {error:0.0} against {theirs[1]:0.0}");
        Comparison.Row("The same in a new process", command.FitSeconds, "The same", glmnet,
            _ => $"The whole command takes {command.Run.Seconds:0.0} s");
        double installed = Enumerable.Range(0, 5)
            .Select(_ => comparison.Installed([.. arguments, "--threads", "1"])?.FitSeconds ?? double.NaN).Order().ElementAt(2);
        Comparison.Row("The same by the installed command", installed, "The same", glmnet,
            _ => double.IsNaN(installed) ? "Not run: give --installed PROGRAM" : "");
        Comparison.Row("The same with `--rank auto`",
            comparison.Fit([.. arguments, "--threads", "1", "--rank", "auto"]).FitSeconds, "The default", command.FitSeconds);
    }

    public static void Slow(Comparison comparison)
    {
        if (Arguments(comparison) is not { } data)
        {
            return;
        }

        foreach (string[] words in (string[][])[["fit"], ["evaluate", "--permutations", "19"], ["fit", "--rank", "30"]])
        {
            string[] arguments = [.. data, .. words[1..], "--threads", "1"];
            FitRun? earlier = comparison.Earlier(words[0], arguments);
            comparison.Analyse(words[0], arguments).Row($"`{string.Join(' ', words)}` of ABIDE age", earlier);
        }
    }

    /// <summary>A fit spends little time in these libraries. The tangent measure is all eigendecompositions.</summary>
    public static void Backends(Comparison comparison)
    {
        string[]? arguments = Arguments(comparison);
        foreach (string name in arguments is null ? [] : (string[])["mkl", "openblas", "managed"])
        {
            (string, string) setting = ("SYMTENSOR_BLAS", name == "mkl" ? comparison.Option("--mkl") ?? name : name);
            if (Comparison.Symtensor(["info"], setting).ExitCode != 0)
            {
                Comparison.Row($"On {name}", double.NaN, notes: "Not run: it is not installed");
                continue;
            }

            string[] tangents = ["connectivity", .. arguments![..2], "--measure", "tangent", "--out",
                comparison.Scratch("tangents.npy")];
            Comparison.Row($"The default fit of ABIDE age on {name}, all cores", comparison.Fit(arguments, setting).FitSeconds);
            Comparison.Row($"ABIDE's tangents on {name}, all cores", Comparison.Symtensor(tangents, setting).Seconds);
        }
    }

    private static string[]? Arguments(Comparison comparison)
    {
        if (comparison.Option("--abide") is not { } folder)
        {
            Comparison.Row("ABIDE", double.NaN, notes: "Not run: give --abide FOLDER");
            return null;
        }

        string table = Directory.GetFiles(folder, "Phenotypic*.csv").Single();
        return ["--timeseries", Path.Combine(folder, "timeseries"), "--table", table, "--id", "SUB_ID", "--response",
            "AGE_AT_SCAN"];
    }

    /// <summary>Raw doubles: for each subject, the response and then the packed matrix.</summary>
    private static string WriteEdges(Dataset data, Comparison comparison)
    {
        using FileStream file = File.Create(comparison.Scratch("edges.bin"));
        double[] row = new double[1 + data.Matrices.Layout.Length];
        for (int subject = 0; subject < data.Subjects; subject++)
        {
            row[0] = data.Response[subject];
            data.Matrices.CopyPackedTo(subject, row.AsSpan(1));
            file.Write(MemoryMarshal.AsBytes(row.AsSpan()));
        }

        return file.Name;
    }
}
