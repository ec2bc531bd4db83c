using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;

namespace SymTensorFast.Cli.Tests;

public class WalkthroughTests : CommandTest
{
    private const int TimePoints = 60;

    [Fact]
    public void The_walkthrough_finds_a_planted_sub_network_sets_people_aside_and_predicts_new_people()
    {
        WriteScans("scans", "participants.tsv", first: 1, count: 180);
        WriteScans("new-scans", "new.tsv", first: 500, count: 60);
        string[] commands = [.. File.ReadAllText(Path.Combine(Checkout.Root, "docs", "walkthrough.md"))
            .ReplaceLineEndings("\n")
            .Replace(" \\\n  ", " ", StringComparison.Ordinal)
            .Split('\n')
            .Where(line => line.StartsWith("symtensor ", StringComparison.Ordinal))
            .Select(line => Regex.Replace(line["symtensor ".Length..], "--(timeseries|matrices|table|model|out) ", "$0~/"))];

        Assert.Equal(5, commands.Length);
        Array.ForEach(commands, command => Succeed(command));

        Assert.Equal(0.05, Json("nested/summary.json").GetProperty("pValue").GetDouble(), 1e-12);
        Assert.InRange(
            Json("sites/summary.json").GetProperty("metrics").GetProperty("model").GetProperty("r2").GetDouble(), 0.5, 1);
        string[] strongest = Csv("final/edges.csv", "region1,region2,coefficient")[0];
        Assert.Subset(new HashSet<string> { "A", "B", "C" }, new HashSet<string>(strongest[..2]));
        Assert.Equal("54", Csv("final/confirmation.csv", "component,subjects,slope,error,pValue,pHolm")[0][1]);
        string[][] predictions = Csv("predictions.csv", "id,observed,predicted,lower90,upper90");
        Assert.InRange(predictions.Count(row => Number(row[3]) < Number(row[1]) && Number(row[1]) < Number(row[4])), 45, 60);
    }

    /// <summary>The first three regions share more of a signal with age, and all share more of another with motion.</summary>
    private void WriteScans(string folder, string table, int first, int count)
    {
        var random = new Random(first);
        List<string> rows = ["participant_id\tage\tsex\tmotion\tsite"];
        Directory.CreateDirectory(At(folder));
        foreach (int subject in Enumerable.Range(first, count))
        {
            double age = 10 + (50 * random.NextDouble());
            double motion = random.NextDouble() / 2;
            List<string> series = ["A,B,C,D,E,F,G,H"];
            for (int time = 0; time < TimePoints; time++)
            {
                double shared = Normal.Sample(random, 0, age / 35);
                double global = Normal.Sample(random, 0, motion);
                series.Add(Join(Enumerable.Range(0, 8).Select(j => (j < 3 ? shared : 0) + global + Normal.Sample(random, 0, 1))));
            }

            File.WriteAllLines(At($"{folder}/sub-{subject:000}.csv"), series);
            rows.Add(FormattableString.Invariant($"sub-{subject:000}\t{age}\t{"FM"[subject % 2]}\t{motion}\ts{subject % 3}"));
        }

        File.WriteAllLines(At(table), rows);
    }
}
