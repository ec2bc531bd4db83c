using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Models;

namespace SymTensorFast.Recurrence;

/// <summary>All that a model says of each subject, from one pass over the matrices.</summary>
internal sealed class ScoredSubjects
{
    private const int Chunks = 8;

    public ScoredSubjects(Dataset data, RegressionModel model, Worker worker)
    {
        Data = data;
        Model = model;
        Adjustment = new ScoreAdjustment(data);
        Predicted = new double[data.Subjects * model.Outputs];
        Components = new double[data.Subjects * model.ScoreCount];
        Totals = [.. model.LinearParts.Select(_ => new double[data.Subjects])];
        using PackedStorage.Lease lease = data.Matrices.Storage.Acquire();
        Blocks blocks = data.Matrices.Blocks;
        blocks.Threads(worker).For(Chunks, (chunk, _) => Score(chunk));
        foreach (double[] values in Totals.Append(Predicted).Append(Components))
        {
            blocks.Gather<double>(values);
        }
    }

    public Dataset Data { get; }

    public RegressionModel Model { get; }

    public ScoreAdjustment Adjustment { get; }

    /// <summary>As <see cref="RegressionModel"/> predicts: row-major, one value an output.</summary>
    public double[] Predicted { get; }

    /// <summary>Row-major: each sub-network's term of the linear predictor, output by output.</summary>
    public double[] Components { get; }

    /// <summary>For each output, each subject's ⟨C, X⟩.</summary>
    public double[][] Totals { get; }

    private int ComponentCount => Model.ScoreCount / Totals.Length;

    /// <summary>One sub-network's score for each subject.</summary>
    public double[] Component(int component, int output)
    {
        int column = (output * ComponentCount) + component;
        return [.. Enumerable.Range(0, Data.Subjects).Select(subject => Components[(subject * Model.ScoreCount) + column])];
    }

    /// <summary>
    /// Each sub-network's covariance with the whole score, over that score's variance, once the covariates are taken out. They
    /// sum to 1. One is negative if its sub-network serves to cancel a part of the others.
    /// </summary>
    public double[] Shares()
    {
        double[] covariances = new double[ComponentCount];
        foreach ((int output, double[] total) in Totals.Select(Adjustment.Residuals).Index())
        {
            for (int component = 0; component < covariances.Length; component++)
            {
                covariances[component] += Adjustment.MeanProduct(Adjustment.Residuals(Component(component, output)), total);
            }
        }

        double variance = covariances.Sum();
        return Array.ConvertAll(covariances, covariance => variance > 0 ? covariance / variance : 0);
    }

    private void Score(int chunk)
    {
        IReadOnlyList<TensorModel> parts = Model.LinearParts;
        int width = Data.CovariateCount;
        bool canPredict = width == Model.CovariateCount;
        using var rows = new ModelRows(Model.Basics);
        (int first, int end) = Data.Matrices.Blocks.Own;
        int size = (end - first + Chunks - 1) / Chunks;
        for (int subject = first + (chunk * size); subject < Math.Min(end, first + ((chunk + 1) * size)); subject++)
        {
            ReadOnlySpan<double> row = rows.Read(Data.Matrices, subject);
            Model.ScoreRow(row, Components.AsSpan(subject * Model.ScoreCount, Model.ScoreCount));
            for (int output = 0; output < Totals.Length; output++)
            {
                Totals[output][subject] = parts[output].Linear(row, [], 0) - parts[output].Intercept;
            }

            Span<double> predicted = Predicted.AsSpan(subject * Model.Outputs, Model.Outputs);
            predicted.Fill(double.NaN);
            if (canPredict)
            {
                Model.PredictRow(row, Data.Covariates.AsSpan(subject * width, width), Data.Offset?[subject] ?? 0, predicted);
            }
        }
    }
}
