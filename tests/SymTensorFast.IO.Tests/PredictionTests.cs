namespace SymTensorFast.IO.Tests;

public sealed class PredictionTests : FileTest
{
    private const string Table = "id,y,age,site\n1,2,30,a\n2,4,40,b\n3,8,35,c\n";

    private static readonly CohortOptions Options = new() { Response = "y", Covariates = ["age", "site"] };

    /// <summary>1 + age / 10 + 2 [b] + 3 [c] + 0.72 x11 + 1.92 x12 + 1.28 x22, with 0.5 as the mean of x12.</summary>
    private static SymmetricModel Model(Family family = Family.Gaussian) =>
        new(family, 3, 1, [0.1, 2, 3], [2], [[0.6, 0.8, 0]], 0.01, 0.3, [1, 0.5, 1, 0.25, 0.125, 1]);

    [Fact]
    public void A_saved_model_codes_a_new_table_as_it_coded_the_training_one()
    {
        Predictions result = Predict(Train(), Named(0.25), "SITE,Id,AGE,y\n C ,7,20,\n");

        Close([1 + 2 + 3 + 2 + (1.92 * 0.25)], result.Predicted);
        Assert.Equal([NaN], result.Observed);
        Assert.Equal(["7"], result.Report.Ids);
    }

    [Fact]
    public void Regions_are_matched_by_name_and_an_absent_one_takes_the_training_mean()
    {
        SavedModel saved = Train();
        const string Row = "id,age,site\n7,0,a\n";

        Close([3 + (1.92 * 0.75)], Predict(saved, "C,X,B,A\n1,9,0,0\n9,1,9,9\n0,9,1,0.75\n0,9,0.75,1\n", Row).Predicted);
        Close([3 + (1.92 * 0.5)], Predict(saved, "C,A\n1,0.9\n0.9,1\n", Row).Predicted);
        Refused(() => Predict(saved, "P,Q,R\n" + Csv(Clean, 3), Row), "sub-7.csv", "'P'", "'A'");
        Refused(() => Predict(saved, "1,0.5\n0.5,1\n", Row), "sub-7.csv", "2 regions", "3 are expected");
    }

    [Theory]
    [InlineData("0")]
    [InlineData("Inf")]
    public void Another_diagonal_than_the_constant_training_one_does_not_shift_predictions(string diagonal) =>
        Close([3 + (1.92 * 0.25)], Predict(Train(), Named(0.25).Replace("1,", $"{diagonal},"), "id,age,site\n7,0,a\n").Predicted);

    [Fact]
    public void A_logged_response_is_predicted_on_its_own_scale()
    {
        Predictions result = Predict(Train(Options with { LogResponse = true }), Named(0), "id,age,site,y\n7,0,a,5\n");

        Close([Math.Exp(3)], result.Predicted);
        Assert.Equal([5.0], result.Observed);
    }

    [Fact]
    public void Fishers_z_is_taken_again_without_being_asked_for()
    {
        SavedModel saved = Train(read: new ReadOptions { Connectivity = new() { FisherZ = true } });

        Close([3 + (1.92 * Math.Atanh(0.75))], Predict(saved, Named(0.75), "id,age,site\n7,0,a\n").Predicted);
    }

    [Fact]
    public void An_unseen_level_or_an_absent_table_is_refused_by_column()
    {
        SavedModel saved = Train();
        Refused(() => Predict(saved, Named(0), "id,age,site\n7,0,d\n"), "'site'", "'d'", "line 2");

        using var source = MatrixSource.OpenMatrices(At("new"));
        Refused(() => saved.Predict(source, cancellation: Token), "age, site", "--table");
    }

    private static string Named(double edge) => "A,B,C\n" + Csv(Edges(edge), 3);

    private SavedModel Train(CohortOptions? options = null, ReadOptions? read = null)
    {
        for (int subject = 1; subject <= 3; subject++)
        {
            Write($"train/sub-{subject}.csv", Named(subject / 4.0));
        }

        using var source = MatrixSource.OpenMatrices(At("train"), read);
        using var cohort = Cohort.Load(source, Write("train.csv", Table), options ?? Options, cancellation: Token);
        cohort.Describe(Model()).Save(At("model.json"));
        return SavedModel.Load(At("model.json"));
    }

    private Predictions Predict(SavedModel saved, string matrix, string table)
    {
        Write("new/sub-7.csv", matrix);
        using var source = MatrixSource.OpenMatrices(At("new"));
        return saved.Predict(source, Write("new.csv", table), cancellation: Token);
    }
}
