using SymTensorFast.Cli.Output;

namespace SymTensorFast.Cli.Tests;

public sealed class DesignCommandTests : CommandTest
{
    private const string Fixed = "--rank 1 --penalty 0.01 --shrinkage 0";

    [Fact]
    public void A_second_run_into_one_folder_is_refused_until_the_first_ends()
    {
        WriteStudy();
        const string Fit = $"fit {Study} --response y {Fixed} --out ~/out";
        using (OutputFiles.InFolder(At("out"), FitFiles.Names))
        {
            Refuse(Fit, "Another run is writing here");
            Refuse($"{Fit} --each", "Another run is writing here");
            Assert.False(File.Exists(At("out/model.json")));
        }

        Succeed(Fit);
        Assert.DoesNotContain(Directory.GetFiles(At("out")), path => path.EndsWith(".lock", StringComparison.Ordinal));
    }

    [Fact]
    public void An_input_is_not_overwritten_through_a_link()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege here.");
        WriteStudy();
        Directory.CreateSymbolicLink(At("alias"), Folder);
        string before = File.ReadAllText(At("table.csv"));
        Refuse($"pack {Study} --out ~/alias/table.csv", "input of the same command");
        Refuse($"connectivity {Study} --out ~/alias/scans/sub-001.csv", "input of the same command");
        Assert.Equal(before, File.ReadAllText(At("table.csv")));
    }

    [Fact]
    public void Separate_scans_of_a_person_are_held_out_together()
    {
        WriteStudy();
        foreach (string path in Directory.GetFiles(At("scans")))
        {
            File.Copy(path, path.Replace(".csv", "_run-2.csv", StringComparison.Ordinal));
        }

        Succeed($"evaluate {Study} --response y --scans separate --where age<40 {Fixed} --out ~/out");
        string[][] rows = Csv("out/predictions.csv", "id,observed,predicted,fold");
        int people = File.ReadLines(At("table.csv")).Skip(1).Count(line => Number(line.Split(',')[6]) < 40);
        Assert.Equal(2 * people, rows.Length);
        Assert.Equal(people, rows.DistinctBy(row => (row[0].Split('_')[0], row[3])).Count());
        Assert.Equal(Subjects - people, Json("out/summary.json").GetProperty("dropped").GetArrayLength());
    }

    [Fact]
    public void Each_outcome_is_what_a_run_of_its_own_gives_and_one_that_fails_stops_no_other()
    {
        WriteStudy();
        (int code, _, string error) = Run($"evaluate {Study} --response y,constant,group --each {Fixed} --out ~/all");
        Assert.Equal(0, code);
        Assert.Contains("constant was not fitted", error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(At("all/constant")));

        string[][] table = [.. File.ReadLines(At("all/outcomes.csv")).Select(line => line.Split(','))];
        Assert.Equal(["response", "y", "constant", "group"], table.Select(row => row[0]));
        foreach ((int row, string metric) in ((int, string)[])[(1, "r2"), (3, "auc")])
        {
            string response = table[row][0];
            Succeed($"evaluate {Study} --response {response} {Fixed} --out ~/one");
            Assert.Equal(File.ReadAllText(At("one/predictions.csv")), File.ReadAllText(At($"all/{response}/predictions.csv")));
            double alone = Json("one/summary.json").GetProperty("metrics").GetProperty("model").GetProperty(metric).GetDouble();
            Assert.Equal(alone, Number(table[row][Array.IndexOf(table[0], metric)]));
        }

        Refuse($"fit {Study} --response constant --each --out ~/none", "No response could be fitted");
    }

    [Fact]
    public void A_columns_name_cannot_lead_out_of_the_folder_or_into_anothers() => Assert.Equal(
        ["__", "a_b", "A_b-2", "_nul", "outcomes.csv-2", "age (years)"],
        OutcomeFolders.For(["..", "a/b", "A:b", "nul", "outcomes.csv", "age (years)"]));

    [Fact]
    public void A_saved_model_codes_its_confounds_as_the_fit_did()
    {
        WriteStudy();
        Succeed($"fit {Study} --response y --covariates age --confounds site {Fixed} --out ~/out");
        Succeed($"predict --model ~/out {Study} --out ~/again.csv");
        IEnumerable<double> Predicted(string name) => File.ReadLines(At(name)).Skip(1).Select(line => Number(line.Split(',')[2]));
        Assert.Equal(Predicted("out/predictions.csv"), Predicted("again.csv"), (one, other) => Math.Abs(one - other) < 1e-9);
        Refuse("predict --model ~/out --matrices ~/scans --out ~/bare.csv", "site");
    }
}
