namespace SymTensorFast.Tests;

public class ReadmeTests
{
    [Fact]
    public void The_example_runs_and_explains_most_of_the_variance()
    {
        using SimulatedStudy study = Simulation.Generate(Shape.TwoBox, 500, seed: 1);
        double[] values = new double[500 * 64 * 64], y = study.Response.ToArray(), covariates = study.Covariates.ToArray();
        for (int subject = 0; subject < 500; subject++)
        {
            study.Matrices.CopyMatrixTo(subject, values.AsSpan(subject * 64 * 64, 64 * 64));
        }

#pragma warning disable xUnit1051 // The example is as short as it can be.
        // README begins
        using var x = SymmetricStack.FromDense(values, subjects: 500, regions: 64);
        var selected = SymmetricRegression.CrossValidate(new Dataset(x, y, covariates), new() { Rank = 3 });
        double[] predicted = new double[x.Subjects];
        selected.Model.Predict(x, covariates, predicted);   // allocates nothing
        // README ends
#pragma warning restore xUnit1051

        Assert.InRange(MathNet.Numerics.GoodnessOfFit.CoefficientOfDetermination(predicted, y), 0.85, 1);
    }

    [Fact]
    public void The_README_shows_that_example()
    {
        IEnumerable<string> example =
            File.ReadLines(Path.Combine(Checkout.Root, "tests", "SymTensorFast.Tests", "ReadmeTests.cs"))
            .Select(line => line.Trim())
            .SkipWhile(line => line != "// README begins").Skip(1).TakeWhile(line => line != "// README ends");
        Assert.Equal(4, example.Count());
        Assert.Contains(
            $"```csharp\n{string.Join('\n', example)}\n```", File.ReadAllText(Path.Combine(Checkout.Root, "README.md")),
            StringComparison.Ordinal);
    }
}
