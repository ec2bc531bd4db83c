using SymTensorFast.IO;

namespace SymTensorFast.Reporting;

/// <summary>report.html, and its figures.</summary>
internal sealed class Report
{
    public const string FileName = "report.html";

    private const int MostNetworks = 12;
    private const int MostRegions = 15;
    private const int MostDropped = 200;

    private readonly Findings _found;
    private readonly Html _page;

    public Report(Findings found)
    {
        string[] verdict = Prose.Verdict(found);
        (_found, _page) = (found, new Html($"symtensor: {Prose.Response(found.Response)}"));
        _page.Add(
            "header",
            $"{Wording.Count(found.Cohort.Dataset.Subjects, "subject")}, each with "
            + $"{(found.Model.Dimensions.Length == 2 ? "a matrix" : "an array")} of {found.Model.Layout}");
        _page.Add("h1", verdict[0]);
        _page.Add("p", string.Join(' ', verdict.Skip(1)));
        AddMetrics();
        AddConnections();
        _page.Add("h2", "How well it predicts");
        Show([.. PredictionCharts.Of(found), .. ErrorCharts.Of(found)]);
        AddNetworks();
        AddWarnings();
        AddSettings();
    }

    /// <summary>Every figure that a report may have.</summary>
    public static string[] FigureNames =>
        ["coefficients", "top-regions", "connectome", "predictions", "quantiles", "roc", "folds", "cross-validation",
            "permutations"];

    public List<Figure> Figures { get; } = [];

    public override string ToString() => _page.ToString();

    public static IEnumerable<string[]> MetricRows(Findings found) =>
    [
        ["Held out (95% interval)", .. found.Metrics.Select(metric => metric.Name)],
        .. found.Contenders.Select(
            row => (string[])[row.Name, .. found.Metrics.Select(metric => Prose.Interval(row.Performance.Score(metric.Metric)))]),
    ];

    public static IEnumerable<string[]> EdgeRows(Findings found, int count)
    {
        string[] Row(string[] always, string output, string[] stability) =>
            [.. always, .. found.Model.Outputs > 1 ? [output] : (string[])[], .. found.Stability is null ? [] : stability];
        return found.Edges.Take(count)
            .Select(edge => Row(
                [Prose.Signed(edge.Coefficient), found.RegionNames[edge.Region1], found.RegionNames[edge.Region2]],
                found.Response.OutputNames[edge.Output],
                Shares(found.Stability?.Edge(edge.Region1, edge.Region2) ?? default)))
            .Prepend(Row(["Coefficient", "Region", "Region"], "For", ["Selected", "Same sign"]));
    }

    public static IEnumerable<string[]> NetworkRows(Findings found, int count, int regions) => found.Networks.Take(count)
        .Select(network => (string[])
        [
            network.Name,
            Wording.List(network.Weights.Select(Prose.Signed), 4),
            $"{network.Entries.Length}",
            string.Join(", ", network.Entries.Take(
                regions).Select(entry => $"{network.NameOf(entry.Index, found.RegionNames)} ({entry.Item:+0.00;-0.00})")),
        ])
        .Prepend(["", "Weight", "Regions", "Led by"]);

    private static string[] Shares(Stability stability) =>
        [$"{100 * stability.Frequency:0}%", stability.Frequency > 0 ? $"{100 * stability.SignAgreement:0}%" : ""];

    /// <summary>As a POSIX shell reads it.</summary>
    private static string Quoted(string word) =>
        word.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./,:=".Contains(letter))
            ? word
            : $"'{word.Replace("'", "'\\''")}'";

    private void Show(Figure[] figures, IEnumerable<string[]>? table = null)
    {
        Figures.AddRange(figures);
        _page.Figures(figures, table);
    }

    private void AddMetrics()
    {
        if (_found.Evaluation is not null)
        {
            _page.Table(MetricRows(_found));
        }
    }

    private void AddConnections()
    {
        if (_found.IsEmpty)
        {
            return;
        }

        _page.Add("h2", "Which connections");
        _page.Add("p", "These come from the fit to all subjects. " + (_found.Stability is { } stability
            ? $"The shares are of {stability.Subsamples} refits on half of them."
            : "Other subjects would give other edges; --stability tells which ones hold."));
        Show([.. Heatmaps.Of(_found), .. _found.Edges is [] ? [] : (Figure[])[Connectome.Of(_found)]],
            EdgeRows(_found, Connectome.TopEdges));

        if (_found.Stability is { } refits)
        {
            _page.Table(_found.RegionNames.Select((name, region) => (Name: name, Shares: refits.Region(region)))
                .OrderByDescending(row => row.Shares.Frequency > 0 ? row.Shares.Frequency * row.Shares.SignAgreement : 0)
                .Take(MostRegions)
                .Select(row => (string[])[row.Name, .. Shares(row.Shares)])
                .Prepend(["Most stable regions", "Selected", "Same sign"]));
        }
    }

    private void AddNetworks()
    {
        if (!_found.IsEmpty)
        {
            _page.Add("h2", "Sub-networks");
            _page.Add(
                "p", $"{(_found.Networks.Length > MostNetworks ? $"The first {MostNetworks} of {_found.Networks.Length}. " : "")}"
                + (_found.Model is TuckerModel
                    ? "The core in model.json tells how the factors of the axes combine."
                    : "A coefficient is the weight times the loadings of its regions, summed over the sub-networks."));
            _page.Table(NetworkRows(_found, MostNetworks, MostRegions));
        }
    }

    private void AddWarnings()
    {
        IReadOnlyList<DroppedSubject> dropped = _found.Cohort.Report.Dropped;
        _page.Add("h2", "Warnings and dropped subjects");
        _page.List([.. _found.Warnings,
            dropped.Count == 0 ? "No subject was dropped." : $"{Wording.Count(dropped.Count, "subject")} dropped:"]);
        if (dropped.Count > 0)
        {
            _page.Table(dropped.GroupBy(subject => subject.Reason, subject => subject.Id)
                .Select(alike => (string[])[alike.Key, Wording.List(alike, MostDropped)]).Prepend(["Reason", "Subjects"]));
        }
    }

    private void AddSettings()
    {
        _page.Add("h2", "To repeat this");
        _page.Add("pre", string.Join(' ', _found.Arguments.Select(Quoted).Prepend("symtensor")));
        _page.Table(
        [
            ["Setting", "Value"],
            ["Model", $"{Names.Of(_found.Model.Method)}, {Names.Of(_found.Model.Family)}: {Prose.Settings(_found)}"],
            .. _found.Response is { Levels: [_, string positive], IsMultinomial: false }
                ? [["Positive class", positive]]
                : (string[][])[],
            ["Covariates", _found.Cohort.Coding.Covariates is [] ? "none" : Wording.List(
                _found.Cohort.Coding.Covariates.Select(own => own.Column), 50)],
            ["Folds", $"{_found.Options.Folds}, seed {_found.Options.Seed}"],
            ["Solver",
                $"{Names.Of(_found.Fit.Solver)}: {Names.Of(_found.Fit.Status)}, stationarity {_found.Fit.Stationarity:G2}"],
            ["Version",
                $"{typeof(Report).Assembly.GetName().Version!.ToString(3)}, with {LinearAlgebraInfo.Name} linear algebra"],
        ]);
    }
}
