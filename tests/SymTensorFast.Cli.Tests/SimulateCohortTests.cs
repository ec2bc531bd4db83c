namespace SymTensorFast.Cli.Tests;

public class SimulateCohortTests : CommandTest
{
    [Fact]
    public void A_fit_of_a_cohort_finds_its_truth()
    {
        Succeed("simulate --cohort 12 --n 600 --out ~/cohort");
        Assert.Equal(600, Csv("cohort/table.csv", "id,focal,diffuse,case").Length);
        Succeed("fit --matrices ~/cohort/matrices.npy --table ~/cohort/table.csv --response focal --out ~/results");

        double[] truth = Edges("cohort/truth.csv");
        double error = truth.Zip(Edges("results/coefficients.csv"), (a, b) => (a - b) * (a - b)).Sum();
        Assert.InRange(error / truth.Sum(value => value * value), 0, 0.3);
    }

    [Fact]
    public void A_cohort_takes_no_shape() => Refuse("simulate --cohort 12 --shape circle --out ~/cohort", "not both");

    private double[] Edges(string name) =>
        [.. File.ReadLines(At(name)).Skip(1).SelectMany((line, row) => line.Split(',').Skip(1).Take(row).Select(Number))];
}
