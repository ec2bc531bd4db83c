using System.CommandLine;
using System.Diagnostics;
using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Options;
using SymTensorFast.Evaluation;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Commands;

internal sealed class DemoCommand : Verb
{
    private const int NewSubjects = 500;

    /// <summary>True coefficients are 0 or 1, so an edge counts as found where its estimate is nearer 1.</summary>
    private const double Found = 0.5;

    private readonly SimulationOptions _simulation = new();
    private readonly Option<string?> _out =
        Define.Text("--out", "FOLDER", "Also write the study there, with its fit and report.");

    public DemoCommand()
        : base("demo", "Simulate a study, fit it, and show how well the truth was recovered. Needs no file.") =>
        Accept([.. _simulation.All, _out]);

    protected override void Execute(Invocation run)
    {
        (Shape shape, int subjects, long seed) = _simulation.Read(run);
        Terminal terminal = run.Terminal;
        string backend = LinearAlgebraInfo.Name;
        using SimulatedStudy study = Simulation.Generate(
            shape, (int)Math.Min(int.MaxValue, (long)subjects + NewSubjects), seed, maxThreads: run.Threads);
        var everyone = new Dataset(study.Matrices, study.Response, study.Covariates);
        terminal.Print($"Simulated {subjects} subjects, each with a connectivity matrix of {study.Matrices.Regions} regions.");
        terminal.Print($"The outcome depends on a hidden {Names.Of(shape)} pattern of edges, on covariates and on noise.");

        long start = Stopwatch.GetTimestamp();
        var options = new CrossValidationOptions { Shrinkages = [0], Seed = seed, MaxThreads = run.Threads };
        Dataset training = everyone.Select([.. Enumerable.Range(0, subjects)]);
        CrossValidationResult<SymmetricModel> selected = terminal.WithProgress(
            "Cross-validating", progress => SymmetricRegression.CrossValidate(training, options, progress, run.Cancellation));
        terminal.Warn(selected.Fit.Warnings);
        terminal.Print(
            $"Fitted rank {selected.Rank} in {Stopwatch.GetElapsedTime(start).TotalSeconds:0.0} s ({backend}); "
            + $"{options.Folds}-fold cross-validation chose the penalty {selected.Model.Penalty:G3}.");
        terminal.Print();
        ShowRecovery(
            terminal, selected.Model, study.Truth.ToArray(), everyone.Select([.. Enumerable.Range(subjects, NewSubjects)]));
        terminal.Print();
        if (run.Get(_out) is { } folder)
        {
            WriteResults(run, folder, "--shape", Names.Of(shape), "--n", $"{subjects}", "--seed", $"{seed}");
        }

        terminal.Print("To fit your own data (symtensor fit --help has the options):");
        terminal.Print("  symtensor fit --timeseries FOLDER --table FILE --id ID --response AGE --out results");
    }

    private static void WriteResults(Invocation run, string folder, params string[] study)
    {
        string data = Path.Combine(folder, "data");
        Run(new SimulateCommand(), [.. study, "--out", data]);
        Run(new FitCommand(),
        [
            "--matrices", Path.Combine(data, SimulateCommand.Matrices), "--table", Path.Combine(data, SimulateCommand.Table),
            "--response", "y", "--covariates", "z1,z2,z3,z4,z5", "--shrinkage", "0", .. study[^2..], "--out", folder,
        ]);
        run.Terminal.Print($"Wrote the study and its fit to {folder}. Start with {Path.Combine(folder, Report.FileName)}.");

        void Run(Verb verb, string[] options) => verb.Run(
            new RootCommand { verb }.Parse([verb.Name, .. options, "--threads", $"{run.Threads}"]), run.Terminal.Quiet(), null,
            run.Cancellation);
    }

    private static void ShowRecovery(Terminal terminal, SymmetricModel model, double[] truth, Dataset unseen)
    {
        int regions = model.Regions;
        double Truth(int row, int column) => truth[(row * regions) + column];
        foreach ((string left, string right) in
            MatrixPicture.Draw("Truth", regions, Truth).Zip(MatrixPicture.Draw("Estimate", regions, model.Coefficient)))
        {
            terminal.Print($"  {left}  {right}");
        }

        (double Truth, double Estimate, bool IsEdge)[] entries =
        [
            .. from row in Enumerable.Range(0, regions)
               from column in Enumerable.Range(0, regions)
               select (Truth(row, column), model.Coefficient(row, column), column < row),
        ];
        ILookup<bool, bool> found = entries
            .Where(entry => entry.IsEdge)
            .ToLookup(entry => entry.Truth != 0, entry => Math.Abs(entry.Estimate) > Found);
        double error = entries.Average(entry => Math.Pow(entry.Estimate - entry.Truth, 2));

        double[] predicted = new double[unseen.Subjects];
        model.Predict(unseen.Matrices, unseen.Covariates, predicted);
        double[] scores = new Scorecard(Family.Gaussian, unseen.Response, predicted).Score();
        terminal.Print();
        terminal.PrintTable(
            ["True edges found", $"{found[true].Count(yes => yes)} of {found[true].Count()} (estimate above {Found})"],
            ["False edges found", $"{found[false].Count(yes => yes)} of {found[false].Count()}"],
            ["Coefficient error", $"{error:G2} (mean squared; an empty model has {truth.Average(value => value * value):G2})"],
            [
                $"On {unseen.Subjects} new subjects",
                $"R² {scores[(int)Metric.RSquared]:0.000}, "
                + $"mean squared error {scores[(int)Metric.MeanSquaredError]:0.00} (the noise alone gives 1)",
            ]);
    }
}
