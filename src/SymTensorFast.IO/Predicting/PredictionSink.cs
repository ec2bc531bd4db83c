using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Predicts subjects as they are read. They have been through the model's transform.</summary>
/// <param name="saved">The model.</param>
/// <param name="covariates">One row for each subject that was asked for.</param>
/// <param name="offset">One value for each, or empty.</param>
internal sealed class PredictionSink(SavedModel saved, double[] covariates, double[] offset) : ISubjectSink
{
    private readonly double[] _row = new double[saved.Model.Layout.Length];
    private readonly double[] _means = new double[saved.Model.Outputs];
    private readonly double[] _scores = new double[saved.Model.ScoreCount];

    public double[] Covariates => covariates;

    public double[] Offset => offset;

    public List<double> Predicted { get; } = [];

    public List<double> Scores { get; } = [];

    public void Start(Layout layout)
    {
        Predicted.Clear();
        Scores.Clear();
    }

    public void Add(int position, ReadOnlySpan<double> packed)
    {
        RegressionModel model = saved.Model;
        packed.CopyTo(_row);
        model.Tangent?.Transform(_row, _row, position);

        ReadOnlySpan<double> own = covariates.AsSpan(position * model.CovariateCount, model.CovariateCount);
        model.PredictRow(_row, own, offset.Length == 0 ? 0 : offset[position], _means);
        Predicted.AddRange(_means.Select(mean => saved.Coding.Response?.ToResponseScale(mean) ?? mean));

        model.ScoreRow(_row, _scores);
        Scores.AddRange(_scores);
    }
}
