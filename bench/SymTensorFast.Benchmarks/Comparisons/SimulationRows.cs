using MathNet.Numerics;
using SymTensorFast.IO;

namespace SymTensorFast.Benchmarks;

/// <summary>The two-box study on one thread: 1,100 subjects to fit, and 1,000 more to score on.</summary>
internal sealed class SimulationRows : IDisposable
{
    private const int Subjects = 1100;

    private readonly SimulatedStudy _study = Simulation.Generate(Shape.TwoBox, Subjects + 1000, seed: 1);
    private readonly Dataset _training;
    private readonly Dataset _unseen;

    private SimulationRows(Comparison comparison, bool withCovariates)
    {
        double[] covariates = _study.Covariates.ToArray();
        Dataset all = withCovariates
            ? new(_study.Matrices, _study.Response, covariates)
            : new(_study.Matrices, [.. _study.Response.ToArray().Zip(covariates.Chunk(5), (y, z) => y - z.Sum())]);
        (_training, _unseen) =
            (all.Select([.. Enumerable.Range(0, Subjects)]), all.Select([.. Enumerable.Range(Subjects, 1000)]));
        AtomicFile.Write(comparison.Scratch("x.npy"), stream => NpyWriter.Write(stream, _study.Matrices));
        AtomicFile.Write(comparison.Scratch("y.npy"), stream => NpyWriter.Write(stream, all.Response, all.Subjects));
        AtomicFile.Write(comparison.Scratch("z.npy"), stream => NpyWriter.Write(stream, covariates, all.Subjects, 5));
        AtomicFile.Write(comparison.Scratch("truth.npy"), stream => NpyWriter.Write(stream, _study.Truth, 64, 64));
    }

    private static CrossValidationOptions Tuning => new() { Shrinkages = [0], MaxThreads = 1 };

    /// <summary>
    /// TensorLy takes no covariates, so their true effect is removed for everyone. Each side gets its best penalty, untimed.
    /// </summary>
    public static void TensorLy(Comparison comparison)
    {
        using var rows = new SimulationRows(comparison, withCovariates: false);
        Child cp = comparison.Python("cp", comparison.Scratch("")), tucker = comparison.Python("tucker", comparison.Scratch(""));
        (Method, string, Child)[] pairs =
            [(Method.Symmetric, "CPRegressor", cp), (Method.Cp, "CPRegressor", cp), (Method.Tucker, "TuckerRegressor", tucker)];
        foreach ((Method method, string name, Child peer) in pairs)
        {
            RegressionModel model = TensorRegression.CrossValidate(rows._training, Tuning with { Method = method }).Model;
            FitOptions once = (Tuning with { Method = method }).ForOneFit(3, model.Penalty, 0);
            double seconds = Comparison.Time(21, () => model = TensorRegression.Fit(rows._training, once).Model)[0];
            Comparison.Row($"One {method} fit, two-box, n = 1,100", seconds, $"TensorLy's `{name}`", peer,
                theirs => rows.Errors(model, theirs));
        }
    }

    public static void Reference(Comparison comparison)
    {
        using var rows = new SimulationRows(comparison, withCovariates: true);
        RegressionModel? model = null;
        double seconds = Comparison.Time(7, () => model = TensorRegression.CrossValidate(rows._training, Tuning).Model)[0];
        Child peer = comparison.Python("reference", comparison.Scratch(""), comparison.Option("--reference") ?? "");
        Comparison.Row("Cross-validation, two-box, n = 1,100", seconds, "The same method in NumPy", peer,
            theirs => rows.Errors(model!, theirs));
    }

    public static void Latency(Comparison comparison)
    {
        using var rows = new SimulationRows(comparison, withCovariates: false);
        SymmetricModel model = SymmetricRegression.CrossValidate(rows._training, Tuning).Model;
        double[] matrix = new double[64 * 64], predicted = new double[1000];
        rows._unseen.Matrices.CopyMatrixTo(0, matrix);
        double[] times = Comparison.Time(
            101,
            () => Array.ForEach(predicted, _ => model.PredictOne(matrix)),
            () => model.Predict(rows._unseen.Matrices, [], predicted));
        Comparison.Row("`PredictOne`, p = 64", times[0] / predicted.Length);
        Comparison.Row("`Predict`, 1,000 subjects", times[1]);
        Comparison.Row("Starting the command: `symtensor info`", Comparison.Time(9, () => Comparison.Symtensor(["info"]))[0]);
    }

    public void Dispose() => _study.Dispose();

    private string Errors(RegressionModel model, double[] theirs)
    {
        double[] predicted = new double[_unseen.Subjects];
        model.Predict(_unseen.Matrices, _unseen.Covariates, predicted);
        double error = Distance.MSE(model.LinearParts[0].ToCoefficients(), _study.Truth.ToArray());
        return $"Error on new subjects {Distance.MSE(predicted, _unseen.Response):0.00} against {theirs[1]:0.00}; "
            + $"in coefficients {error:0.0000} against {theirs[2]:0.0000}";
    }
}
