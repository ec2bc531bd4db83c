using System.Text.Json;

namespace SymTensorFast.Cli.Tests;

/// <summary>Other sites, rival methods, confirmation and many outcomes, from files to files.</summary>
public sealed class ValidationCommandTests : CommandTest
{
    private const string Settings = $"{Study} --rank 1 --shrinkage 0.03 --folds 3";
    private const string ConfirmationHeader = "component,subjects,slope,error,pValue,pHolm";

    public ValidationCommandTests() => WriteStudy();

    [Fact]
    public void Each_site_is_held_out_in_turn_and_scored_apart()
    {
        Succeed($"evaluate {Settings} --response y2 --fold-column site --by site --confounds site --out ~/out");
        string[][] rows = Csv("out/predictions.csv", "id,observed,predicted,fold");
        string[][] levels = Csv(
            "out/metrics-by.csv", "level,subjects,r2,r,mse,r2Lower,r2Upper,rLower,rUpper,mseLower,mseUpper,note");

        Assert.All(rows, row => Assert.Equal((Number(row[0]) % 6) + 1, Number(row[3])));
        Assert.Equal(["s0", "s1", "s2", "s3", "s4", "s5"], levels.Select(level => level[0]));
        Assert.Equal(
            rows.Where(row => row[3] == "3").Average(row => Math.Pow(Number(row[1]) - Number(row[2]), 2)),
            Number(levels[2][4]),
            1e-12);
        Assert.InRange(Metrics("out").GetProperty("model").GetProperty("r2").GetDouble(), 0.5, 1);
    }

    [Fact]
    public void A_level_of_one_class_is_shown_as_such()
    {
        Succeed($"evaluate {Settings} --response group --by kind --baselines cpm --out ~/out");
        string[][] levels = [.. File.ReadLines(At("out/metrics-by.csv")).Skip(1).Select(line => line.Split(','))];

        Assert.Equal(["one class", "one class", ""], levels.Select(level => level[^1]));
        Assert.Equal([true, true, false], levels.Select(level => level[2] == ""));
        Assert.Equal(["model", "ridge", "cpm", "covariates"], Metrics("out").EnumerateObject().Select(one => one.Name));
        Refuse($"evaluate {Settings} --response y --baselines forest --out ~/out", "--baselines", "lasso");
    }

    [Fact]
    public void Those_set_aside_never_move_the_model_and_confirm_it()
    {
        const string Fit = $"fit {Settings} --response y2 --confirm 0.3";
        Succeed($"{Fit} --out ~/out");
        string[] training = [.. Csv("out/predictions.csv", "id,observed,predicted").Select(row => row[0])];
        string[] confirmed = Assert.Single(Csv("out/confirmation.csv", ConfirmationHeader));
        EditTable(row => row[2] = training.Contains(row[0]) ? row[2] : Join([-Number(row[2])]));
        Succeed($"{Fit} --out ~/reversed");

        Assert.Equal((84, "36"), (training.Length, confirmed[1]));
        Assert.InRange(Number(confirmed[5]), 0, 1e-4);
        Assert.Equal(File.ReadAllText(At("out/model.json")), File.ReadAllText(At("reversed/model.json")));
        Assert.InRange(Number(Csv("reversed/confirmation.csv", ConfirmationHeader)[0][5]), 0.999, 1);
    }

    [Fact]
    public void An_empty_model_has_nothing_to_confirm_and_a_bad_share_is_refused()
    {
        Succeed($"fit {Settings} --response y2 --confirm 0.3 --penalty 1000 --out ~/out");
        Assert.Empty(Csv("out/confirmation.csv", ConfirmationHeader));
        Refuse($"fit {Settings} --response y2 --confirm 30 --out ~/out", "between 0 and 1");
        Refuse($"fit {Settings} --response y2 --confirm 0.3 --method cp --out ~/out", "symmetric");
    }

    [Theory]
    [InlineData("y --covariates age")]
    [InlineData("group --confounds age")]
    [InlineData("kind")]
    [InlineData("count --family cox --event group --positive Control")]
    public void Predict_confirms_on_new_subjects_and_never_on_training_ones(string response)
    {
        Succeed($"fit {Settings} --response {response} --where id<=70 --out ~/fit");
        Succeed($"predict --model ~/fit {Study} --where id>70 --out ~/new/p.csv");
        (int code, _, string error) = Run($"predict --model ~/fit {Study} --where id>68 --out ~/mixed/p.csv");
        string[] confirmed = Assert.Single(Csv("new/confirmation.csv", ConfirmationHeader));

        Assert.Equal("50", confirmed[1]);
        Assert.InRange(Number(confirmed[5]), 0, 0.01);
        Assert.Equal(0, code);
        Assert.Contains("2 subjects (69, 70)", error, StringComparison.Ordinal);
        Assert.False(File.Exists(At("mixed/confirmation.csv")));
    }

    [Fact]
    public void Training_subjects_are_known_by_their_matrices_and_ids_alone_only_raise_a_doubt()
    {
        Succeed($"fit {Settings} --response y2 --where id<=60 --precision single --out ~/fit");

        // The two halves trade ids.
        Directory.Move(At("scans"), At("before"));
        Directory.CreateDirectory(At("scans"));
        EditTable(row =>
        {
            int id = (int)Number(row[0]);
            row[0] = Join([Subjects + 1 - id]);
            File.Move(At($"before/sub-{id:000}.csv"), At($"scans/sub-{Subjects + 1 - id:000}.csv"));
        });
        string renamed = Run($"predict --model ~/fit {Study} --where id>60 --out ~/renamed/p.csv").Error;
        string namesakes = Run($"predict --model ~/fit {Study} --where id<=60 --out ~/namesakes/p.csv").Error;

        Assert.Contains("training subjects confirm nothing", renamed, StringComparison.Ordinal);
        Assert.Contains("If they are the same people", namesakes, StringComparison.Ordinal);
        Assert.Single(Csv("namesakes/confirmation.csv", ConfirmationHeader));
    }

    [Theory]
    [InlineData("fit", "--confirm 0.3 --stability 4")]
    [InlineData("evaluate", "--permutations 2")]
    public void Each_outcome_gets_what_it_would_alone(string verb, string options)
    {
        EditTable(row => row[2] = Number(row[0]) % 7 == 0 ? "" : row[2]);
        Succeed($"{verb} {Settings} {options} --response y2,constant,group --each --out ~/each");
        Assert.All(["y2", "group"], response =>
        {
            Succeed($"{verb} {Settings} {options} --response {response} --out ~/alone");
            Assert.Equal(File.ReadAllText(At("alone/predictions.csv")), File.ReadAllText(At($"each/{response}/predictions.csv")));
        });
        Assert.Empty(Directory.GetFiles(At("each"), "*.journal", SearchOption.AllDirectories));
    }

    [Fact]
    public void Outcomes_get_family_wise_p_values_and_one_that_fails_in_a_fold_stops_no_other()
    {
        // Only one subject has the second value, so the fold that holds it out has nothing to learn from.
        EditTable(row => row[8] = row[0] == "1" ? "2" : "1");
        Succeed($"evaluate {Settings} --family gaussian --response y2,constant,age --each --permutations 9 --out ~/out");
        string[][] rows = Csv("out/outcomes.csv", "response,subjects,r2,r,mse,pValue,pFamilywise,error");

        Assert.Equal(["0.1", "0.1"], rows[0][5..7]);
        Assert.Contains("outer fold", rows[1][7], StringComparison.Ordinal);
        Assert.InRange(Number(rows[2][6]), Math.Max(0.2, Number(rows[2][5])), 1);
    }

    private JsonElement Metrics(string folder) => Json($"{folder}/summary.json").GetProperty("metrics");

    private void EditTable(Action<string[]> edit)
    {
        string[][] rows = [.. File.ReadLines(At("table.csv")).Select(line => line.Split(','))];
        Array.ForEach(rows[1..], edit);
        File.WriteAllLines(At("table.csv"), rows.Select(row => string.Join(',', row)));
    }
}
