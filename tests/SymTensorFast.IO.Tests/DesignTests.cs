namespace SymTensorFast.IO.Tests;

/// <summary>Runs, visits, filters and ids. A subject's first edge tells which file it came from.</summary>
public sealed class DesignTests : FileTest
{
    private const string Two = "id,y\n1,0.5\n2,7\n3,9\n";

    private static readonly CohortOptions Y = new() { Response = "y", Family = Family.Gaussian };

    [Fact]
    public void Runs_are_refused_averaged_or_kept_apart_in_one_fold()
    {
        string data = WriteSubjects("sub-1_run-1.csv", "sub-1_run-2.csv", "sub-2_run-1.csv", "sub-3_run-1.csv");
        Refused(() => Load(data, Two, Y), "--scans");

        using Cohort averaged = Load(data, Two, Y with { Scans = Scans.Average });
        Assert.Equal([1.5, 3, 4], FirstEdges(averaged));
        Assert.Null(averaged.Configure().Groups);

        using Cohort apart = Load(data, Two, Y with { Scans = Scans.Separate });
        Assert.Equal(["1_run-1", "1_run-2", "2", "3"], apart.Report.Ids);
        Assert.Equal([0.5, 0.5, 7, 9], apart.Dataset.Response);
        Assert.Equal([0, 0, 2, 3], Sets(apart.Configure().Groups));
    }

    [Fact]
    public void Series_are_averaged_by_their_uncensored_lengths()
    {
        Write("data/sub-1_run-1.csv", "A,B\n1.5,1\n0,-0.5\n2,1.5\nNaN,NaN\n");
        Write("data/sub-1_run-2.csv", "A,B\n1,-1\n-2,2\n4,-4\n3,-3\n0,0\n");
        using var source = MatrixSource.OpenTimeSeries(At("data"));
        using SubjectMatrices read = source.Choose(null, new() { Scans = Scans.Average }).Read(cancellation: Token);
        Assert.Equal((3 - 5) / 8.0, Assert.Single(Dense(read.Stack))[1], 1e-12);
    }

    [Theory]
    [InlineData("sub-1/ses-1/m.csv sub-1/ses-2/m.csv sub-2/ses-1/m.csv", "1,ses-1 1,ses-2 2,ses-1")]
    [InlineData("sub-1_ses-1_run-2.csv sub-1_ses-2_run-1.csv sub-2_ses-1_run-2.csv", "sub-1,1 sub-1,2 sub-2,1")]
    [InlineData(
        "sub-NDARINV1A_ses-baselineYear1.csv sub-NDARINV1A_ses-followUp2.csv sub-NDARINV2B_ses-baselineYear1.csv",
        "NDAR_INV1A,baseline_year_1 NDAR_INV1A,follow_up_2 NDAR_INV2B,baseline_year_1")]
    public void Each_visit_has_its_row_and_a_person_one_fold(string files, string ids)
    {
        string rows = string.Concat(ids.Split(' ').Select((id, i) => $"{id},{i + 1}\n").Reverse());
        string data = WriteSubjects(files.Split(' '));
        using Cohort cohort = Load(data, $"person,visit,y\n{rows}", Y with { Id = "person,visit" });
        Assert.Equal([1.0, 2, 3], cohort.Dataset.Response);
        Assert.Equal(ids.Replace(',', '_').Split(' '), cohort.Report.Ids);
        Assert.Equal([0, 0, 2], Sets(cohort.Configure().Groups));
        Refused(() => Load(data, $"person,visit,y\n{rows}", Y with { Id = "person" }), "--id person,visit");
    }

    [Fact]
    public void Ids_that_repeat_beside_a_bare_stack_share_a_fold_and_go_by_order()
    {
        using Cohort cohort = Load(WriteStack(4), "id,y\nb,1\na,2\nb,3\nc,4\n", Y with { Id = "id" });
        Assert.Equal([0, 1, 0, 3], Sets(cohort.Configure().Groups));
        Warned(cohort.Report, "by order");
    }

    [Fact]
    public void Configure_keeps_its_callers_groups_and_strata()
    {
        const string Table = "y,family,site\n1,a,n\n2,a,n\n3,b,n\n4,c,s\n5,d,s\n";
        var own = new CrossValidationOptions { Groups = [7, 8, 8, 9, 6], Strata = [0, 1, 1, 1, 1] };
        using Cohort plain = Load(WriteStack(5), Table, Y);
        Assert.Equal(own.Groups, plain.Configure(own).Groups);
        Assert.Equal(own.Strata, plain.Configure(own).Strata);

        using Cohort both = Load(WriteStack(5), Table, Y with { Groups = "family", Strata = "site" });
        Assert.Equal([0, 0, 0, 3, 4], Sets(both.Configure(own).Groups));
        Assert.Equal([0, 1, 1, 3, 3], Sets(both.Configure(own).Strata));
        Refused(() => both.Configure(own with { Groups = [1, 2] }), "5 subjects");
    }

    [Theory]
    [InlineData("age>=18", "2 3 4 5")]
    [InlineData("18 < age <= 40", "3 4 5")]
    [InlineData("site!=nyu", "2 4 6")]
    [InlineData("site=NYU,UCLA|age<40", "1 2 3")]
    [InlineData("day>2020-03-01", "4 5 6")]
    public void Where_keeps_the_rows_that_pass_and_counts_the_rest(string conditions, string kept)
    {
        const string Table = "y,age,site,day\n1,9,NYU,2020-01-01\n2,18,UCLA,2020-02-01\n3,30,NYU,2020-03-01\n"
            + "4,35,Yale,2020-04-01\n5,40,NYU,2020-05-01\n6,NA,Yale,2020-06-01\n";
        using Cohort cohort = Load(WriteStack(6), Table, Y with { Where = conditions.Split('|') });
        Assert.Equal(kept.Split(' '), cohort.Report.Ids);
        Assert.Equal(cohort.Dataset.Response, FirstEdges(cohort));
        Assert.Equal(6 - cohort.Dataset.Subjects, cohort.Report.Dropped.Count);
        Assert.Contains(cohort.Report.Warnings, warning => warning.StartsWith("--where left out", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("y", "one comparison")]
    [InlineData("y>1 and y<9", "repeat --where")]
    [InlineData("y>high", "needs a number")]
    [InlineData("y>100", "passes --where")]
    public void A_filter_that_cannot_work_says_why(string condition, string part) =>
        Refused(() => Load(WriteStack(3), Two, Y with { Where = [condition] }), part);

    [Theory]
    [InlineData("sub-pilot01.csv")]
    [InlineData("sub-phantom/ses-1/m.csv")]
    [InlineData("sub-99_run-1.csv")]
    public void Only_a_whole_label_is_an_id(string stranger)
    {
        using Cohort cohort = Load(WriteSubjects(stranger, "sub-02.csv", "sub-03.csv"), Two, Y);
        Assert.Equal(["2", "3"], cohort.Report.Ids);
    }

    [Fact]
    public void Kinds_side_by_side_are_listed_with_globs_that_work()
    {
        string[] atlases = ["AAL", "AAL3"];
        string data = WriteSubjects(
            [.. atlases.SelectMany(atlas => Enumerable.Range(1, 3).Select(id => $"sub-{id}/sub-{id}_atlas-{atlas}_relmat.csv"))]);
        string message = Refused(() => Load(data, Two, Y with { Scans = Scans.Average }), "Several atlases").Message;
        string[] globs = [.. message.Split('\'').Where(part => part.Contains('*', StringComparison.Ordinal))];
        double[][] edges = Array.ConvertAll(globs, glob =>
        {
            using Cohort cohort = Load(glob, Two, Y);
            return FirstEdges(cohort);
        });
        Assert.Equal([[1, 2, 3], [4, 5, 6]], edges);
    }

    [Fact]
    public void Confounds_follow_the_covariates()
    {
        const string Table = "y,site,age\n1,a,30\n2,b,20\n3,c,50\n4,a,10\n";
        using Cohort cohort = Load(WriteStack(4), Table, Y with { Confounds = ["site"], Covariates = ["age"] });
        Assert.Equal(2, cohort.Dataset.ConfoundCount);
        Assert.Equal([30.0, 0, 0, 20, 1, 0, 50, 0, 1, 10, 0, 0], cohort.Dataset.Covariates);
        Refused(() => Load(WriteStack(4), Table, Y with { Confounds = ["age"], Covariates = ["age"] }), "both");
    }

    [Fact]
    public void Given_folds_may_not_split_a_person_and_a_level_to_score_by_may_be_missing()
    {
        const string Table = "y,site,sex,family\n1,b,F,1\n2,a,,1\n3,b,M,2\n";
        using Cohort cohort = Load(WriteStack(3), Table, Y with { FoldColumn = "site", By = "sex" });
        Assert.Equal([1, 0, 1], cohort.Folds!.Codes);
        Assert.Equal([0, -1, 1], cohort.By!.Codes);
        Refused(() => Load(WriteStack(3), Table, Y with { FoldColumn = "site", Groups = "family" }), "one person or group");
    }

    [Theory]
    [InlineData("event", "1,0,1", null)]
    [InlineData("event", "Dead,alive,dead", null)]
    [InlineData("status", "2,1,2", "2")]
    [InlineData("censored", "0,1,0", "0")]
    public void Events_are_read_by_the_usual_words_or_as_told(string column, string cells, string? positive)
    {
        string table = $"y,{column}\n" + string.Concat(cells.Split(',').Select((cell, i) => $"{i + 1},{cell}\n"));
        CohortOptions cox = Y with { Family = Family.Cox, Event = column };
        using Cohort cohort = Load(WriteStack(3), table, cox with { Positive = positive });
        Assert.Equal([true, false, true], cohort.Events!);
        Refused(() => Load(WriteStack(3), table, cox with { Family = null }), "--family cox");
        if (positive is not null)
        {
            Refused(() => Load(WriteStack(3), table, cox), "--positive");
        }
    }

    [Fact]
    public void Each_outcome_has_the_subjects_who_have_it()
    {
        using var source = MatrixSource.OpenMatrices(WriteStack(4));
        string table = Write("table.csv", "y,z,flat\n1,,7\n2,2,7\n,3,7\n4,4,7\n");
        using var outcomes = Outcomes.Load(source, table, Y with { OtherResponses = ["z", "flat"] }, cancellation: Token);
        Refused(() => outcomes.For("flat"), "constant");
        using Cohort y = outcomes.For("y");
        using Cohort z = outcomes.For("z");
        Assert.Equal([1.0, 2, 4], FirstEdges(y));
        Assert.Equal([2.0, 3, 4], FirstEdges(z));
        Assert.Equal([2.0, 3, 4], z.Dataset.Response);
    }

    private static double[] FirstEdges(Cohort cohort) => [.. Dense(cohort.Dataset.Matrices).Select(matrix => matrix[1])];

    /// <summary>For each subject, the first with its label.</summary>
    private static int[] Sets(IReadOnlyList<int>? labels) => [.. labels!.Select(label => labels!.ToList().IndexOf(label))];

    private string WriteStack(int subjects)
    {
        IEnumerable<double> values = Enumerable.Range(1, subjects).SelectMany(subject => Edges(subject));
        return File.Exists(At("x.npy")) ? At("x.npy") : Write("x.npy", NumPyFiles.Npy(values, $"{subjects}, 3, 3"));
    }
}
