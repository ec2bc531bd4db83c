using MathNet.Numerics.LinearAlgebra;
using SymTensorFast.Data;
using SymTensorFast.Selection;

namespace SymTensorFast.Tests;

[Trait("Category", "Fit")]
public class ConfoundFitTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    public void A_fit_with_a_confound_is_that_of_matrices_from_which_it_was_regressed_out(Family family)
    {
        Sample sample = WithConfoundLast(family, 300);
        Matrix<double> design = CreateMatrix.DenseOfRowArrays(sample.Covariates.Chunk(2).Select(row => new[] { 1, row[1] }));
        Matrix<double> edges = CreateMatrix.DenseOfRowArrays(sample.Matrices.Chunk(sample.Size));
        Sample cleaned = sample with
        {
            Matrices = (edges - (design * design.Solve(edges))).ToRowMajorArray(),
            Covariates = [.. sample.Covariates.Chunk(2).Select(row => row[0])],
        };
        var options = new FitOptions { Family = family, Rank = 2, Penalty = 0.01, Shrinkage = 0.1, Tolerance = 1e-7 };

        SymmetricModel expected = SymmetricRegression.Fit(cleaned.ToDataset(), options, null, Token).Model;
        SymmetricModel actual = SymmetricRegression.Fit(sample.ToDataset().WithConfounds(1), options, null, Token).Model;

        Close.Equal(expected.ToCoefficients(), actual.ToCoefficients(), 1e-6);
        Close.Equal(Predict(expected, cleaned), Predict(actual, sample), 1e-6);
    }

    [Theory]
    [InlineData((int)Shortcuts.None)]
    [InlineData((int)Shortcuts.Gram)]
    [InlineData((int)Shortcuts.Rounding)]
    public void Each_fold_learns_the_slopes_from_its_own_subjects(int shortcuts)
    {
        Sample sample = WithConfoundLast(Family.Gaussian, 500);
        Dataset data = sample.ToDataset().WithConfounds(1);
        var options = new CrossValidationOptions { Rank = 2, Penalties = [0.01], Shrinkages = [0.1], Tolerance = 1e-3 };
        int[] assigned = FoldAssignment.Assign(500, 5, null, null, new SeededRandom(1));

        var result = SymmetricRegression.CrossValidate(data, options with { Shortcuts = (Shortcuts)shortcuts }, null, Token);

        Assert.All(result.FoldErrors, cell =>
        {
            ILookup<bool, int> held = Enumerable.Range(0, 500).ToLookup(i => assigned[i] == cell.Fold);
            double[] predicted = Predict(
                SymmetricRegression.Fit(data.Select([.. held[false]]), result.Chosen, null, Token).Model, sample);
            Assert.Equal(held[true].Average(i => Math.Pow(predicted[i] - sample.Response[i], 2)), cell.Error, 2e-3);
        });
    }

    /// <summary>The confound moves both the matrices and the response, and goes with the covariate.</summary>
    private static Sample WithConfoundLast(Family family, int subjects)
    {
        Sample sample = Sample.Draw(family, subjects);
        double[] columns = [.. sample.Covariates.Chunk(2).SelectMany(row => new[] { row[1] + (4 * row[0]), row[0] })];
        return sample with { Covariates = columns };
    }

    private static double[] Predict(SymmetricModel model, Sample sample)
    {
        double[] predicted = new double[sample.Subjects];
        model.Predict(sample.ToDataset().Matrices, sample.Covariates, predicted);
        return predicted;
    }
}
