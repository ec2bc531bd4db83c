using System.Diagnostics;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Tests;

public sealed class ReportTests : CommandTest
{
    private string Page => File.ReadAllText(At("out/report.html"));

    [Theory]
    [InlineData("fit", "y2", "The matrices predict y2 better than its mean", "training predictions")]
    [InlineData("evaluate", "group --covariates age", "The matrices predict group better than the covariates alone",
        "held-out predictions")]
    [InlineData(
        "evaluate", "age --penalty 0.001", "The model predicts age no better than its mean", "Ridge regression on all edges")]
    [InlineData("fit", "y2 --penalty 1000", "The model is empty", "To repeat this")]
    public void The_page_opens_with_the_finding(string command, string options, string headline, string part)
    {
        WriteStudy();
        Succeed($"{command} {Study} --shrinkage 0.03 --out ~/out --response {options}");
        Assert.Contains($"<h1>{headline}", Page, StringComparison.Ordinal);
        Assert.Contains(part, Page, StringComparison.Ordinal);
        Assert.Equal(Regex.Count(Page, "<svg"), Directory.GetFiles(At("out"), "*.svg").Select(XDocument.Load).Count());
        Assert.DoesNotMatch("(src|href)=\"(?!data:)", Page);
    }

    [Fact]
    public void Coordinates_give_anatomical_views()
    {
        WriteStudy();
        File.WriteAllLines(
            At("regions.csv"), "ABCDEF".Select((name, i) => $"{name},{i - 3},{i * i},{i % 2}").Prepend("name,x,y,z"));
        Succeed($"fit {Study} --response y2 --regions ~/regions.csv --out ~/out");
        Assert.Contains("From above", File.ReadAllText(At("out/figure-connectome.svg")), StringComparison.Ordinal);
    }

    [Fact]
    public void The_page_stays_small_at_400_regions()
    {
        var random = new Random(1);
        using (var stack = new SymmetricStack(30, 400))
        {
            for (int subject = 0; subject < 30; subject++)
            {
                stack.SetPacked(
                    subject, [.. Enumerable.Range(0, 200 * 401).Select(_ => random.NextDouble())], allowMissing: false);
            }

            MatrixSource.SaveStore(At("x.sts"), stack, cancellation: TestContext.Current.CancellationToken);
        }

        File.WriteAllLines(At("y.csv"), Enumerable.Range(0, 30).Select(subject => $"{subject % 7}").Prepend("y"));
        Succeed("fit --matrices ~/x.sts --table ~/y.csv --response y --penalty 0.001 --shrinkage 0.3 --out ~/out");
        Assert.InRange(new FileInfo(At("out/report.html")).Length, 500_000, 5_000_000);
    }

    [Fact]
    public async Task In_a_browser_the_figures_are_there_and_names_stay_text()
    {
        string? browser = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium")).FirstOrDefault(File.Exists);
        Assert.SkipWhen(
            browser is null && Environment.GetEnvironmentVariable("SYMTENSOR_TEST_REQUIRE")?.Contains("chromium") != true,
            "No chromium.");
        WriteStudy(["<script>x</script>", "</svg><h1>", "a&b_{c}", "D", "E", "F"]);
        Succeed($"fit {Study} --response y2 --out ~/out");

        string[] flags =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync", $"--user-data-dir={At("profile")}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[],
            "--dump-dom", new Uri(At("out/report.html")).AbsoluteUri,
        ];
        using Process process =
            Process.Start(new ProcessStartInfo(browser!, flags) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        CancellationToken token = TestContext.Current.CancellationToken;
        string document =
            (await Task.WhenAll(process.StandardOutput.ReadToEndAsync(token), process.StandardError.ReadToEndAsync(token)))[0];
        await process.WaitForExitAsync(token);

        int figures = Directory.GetFiles(At("out"), "*.svg").Length;
        Assert.InRange(figures, 11, 15);
        Assert.Equal(
            (figures, 1, 0),
            (Regex.Count(document, "<figure><svg"), Regex.Count(document, "<h1>"), Regex.Count(document, "<script")));
        Assert.Contains("<td>&lt;script&gt;x&lt;/script&gt;</td>", document, StringComparison.Ordinal);
    }
}
