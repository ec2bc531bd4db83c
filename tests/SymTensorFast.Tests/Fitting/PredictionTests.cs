namespace SymTensorFast.Tests;

public class PredictionTests
{
    [Theory]
    [InlineData(Precision.Double, 1e-12)]
    [InlineData(Precision.Single, 1e-5)]
    public void Predictions_follow_the_formula_and_allocate_nothing(Precision precision, double tolerance)
    {
        Sample training = Sample.Draw(Family.Poisson),
            fresh = Sample.Draw(Family.Poisson, 20, seed: 2).WithWeightsAndOffset().WithMissingRegions();
        SymmetricModel model = FitTests.Fit(training, new() { Penalty = 0.02 }).Model;
        double[] c = FitTests.Coefficients(model), many = new double[20], single = new double[20];
        double[] means = [.. Enumerable.Range(0, 144).Select(e => training.Matrices.Chunk(144).Average(matrix => matrix[e]))];
        double[] expected = [.. fresh.Matrices.Chunk(144).Select((matrix, i) => Math.Exp(
            model.Intercept + fresh.Offset[i] + model.CovariateEffects.Select(
                (effect, k) => effect * fresh.Covariates[(2 * i) + k]).Sum()
            + matrix.Select((x, e) => c[e] * (double.IsNaN(x) ? means[e] : x)).Sum()))];
        using TensorStack stack = fresh.ToDataset(precision).Matrices;

        long Predict()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            model.Predict(stack, fresh.Covariates, many, fresh.Offset);
            for (int i = 0; i < 20; i++)
            {
                single[i] = model.PredictOne(
                    fresh.Matrices.AsSpan(144 * i, 144), fresh.Covariates.AsSpan(2 * i, 2), fresh.Offset[i]);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Predict();
        Assert.Equal(0, Math.Min(Predict(), Predict()));
        Close.Equal(expected, many, tolerance * expected.Max());
        Close.Equal(expected, single, 1e-12 * expected.Max());
        Assert.Equal(InputProblem.SizeMismatch, Assert.Throws<InputException>(() => model.Predict(stack, [], many)).Problem);
    }
}
