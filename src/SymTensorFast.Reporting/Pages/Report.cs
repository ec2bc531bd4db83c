using SymTensorFast.IO;

namespace SymTensorFast.Reporting;

/// <summary>report.html, and its figures. The finding comes first, and what few readers need is folded away.</summary>
internal sealed class Report
{
    public const string FileName = "report.html";

    private const int MostFactors = 12;
    private const int MostRegions = 15;
    private const int MostDropped = 200;

    private readonly Findings _found;
    private readonly Html _page;

    public Report(Findings found)
    {
        _found = found;
        _page = new Html($"symtensor: {Prose.Response(found.Response)}");
        var verdict = new Verdict(found);
        AddFinding(verdict);
        if (verdict.Belief == Belief.NothingFound && !found.IsEmpty)
        {
            AddAccuracy();
            _page.Folded("What the model chose all the same, which may be noise", () => AddModel(patternFirst: false));
        }
        else
        {
            AddModel(patternFirst: verdict.Belief == Belief.Replaceable);
            AddAccuracy();
        }

        AddWarnings();
        AddMethods();
    }

    /// <summary>Every figure that a report may have.</summary>
    public static string[] FigureNames =>
    [
        "coefficients", "top-regions", "connectome", "pattern", "pattern-edges", "networks", "predictions", "quantiles", "roc",
        "survival", "folds", "cross-validation", "sizes", "permutations", "by",
        .. Enumerable.Range(0, SubNetworkPictures.MostPictures).Select(SubNetworkPictures.Name),
        .. Enumerable.Range(0, SubNetworkPictures.MostPictures).Select(ScoreCharts.Name),
    ];

    public List<Figure> Figures { get; } = [];

    public override string ToString() => _page.ToString();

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

    private void AddFinding(Verdict verdict)
    {
        string kind = _found.Model.Dimensions.Length == 2 ? "a matrix" : "an array";
        string subjects = Wording.Count(_found.Cohort.Dataset.Subjects, "subject");
        _page.Add("header", $"{subjects}, each with {kind} of {_found.Model.Layout}");
        _page.Add("h1", verdict.Headline);
        foreach (string paragraph in verdict.Support)
        {
            _page.Add("p", paragraph);
        }

        if (_found.Evaluation is not null)
        {
            _page.Table(Tables.Metrics(_found));
        }
    }

    private void AddModel(bool patternFirst)
    {
        if (_found.IsEmpty)
        {
            return;
        }

        bool hasPattern = _found.PatternEdges(1) is not [];
        if (hasPattern && patternFirst)
        {
            _page.Add("h2", "What goes with the prediction");
            AddPattern();
        }

        if (_found.HasSubNetworks)
        {
            AddSubNetworks();
        }

        AddConnections();
        if (hasPattern && !patternFirst)
        {
            _page.Folded("What goes with the prediction: the forward pattern", AddPattern);
        }
    }

    private void AddPattern()
    {
        _page.Add(
            "p",
            "The forward pattern is each edge's covariance with the model's score, once any covariates are taken out. "
            + "A red edge is stronger in subjects who score high, whether or not the model uses it.");
        Show([Heatmaps.Pattern(_found), Connectome.OfPattern(_found)]);
    }

    private void AddSubNetworks()
    {
        int count = _found.Networks.Length;
        List<string> key =
            count > SubNetworkPictures.MostPictures ? [$"The first {SubNetworkPictures.MostPictures} of {count}."] : [];
        key.Add("Filled dots have a positive loading, and hollow ones a negative one.");
        if (_found.Model.Layout.IsTriangle)
        {
            key.Add($"A red edge raises {Prose.Prediction(_found)}, and a blue one lowers it.{_found.OutputNote}");
        }

        key.Add(Prose.FrequencyKey(_found) ?? "Other subjects may give other regions; --agreement 5 tells how far they would.");
        _page.Add("h2", "Sub-networks");
        _page.Add("p", string.Join(' ', [.. key, Prose.ShareKey(_found)]).TrimEnd());
        Show([.. SubNetworkPictures.Of(_found)]);
        if (_found.Confirmation is { Components: [_, ..] } confirmation)
        {
            _page.Table(Tables.Confirmation(confirmation));
        }

        if (_found.Model.Basics.Transform.Caveat is { } caveat)
        {
            _page.Add("p", caveat);
        }

        _page.Folded("Each sub-network's score against the outcome", () =>
        {
            _page.Add("p", ScoreCharts.Explanation(_found));
            Show([.. ScoreCharts.Of(_found)]);
        });
    }

    private void AddConnections()
    {
        _page.Add("h2", "Which connections");
        Figure[] leading = _found.Model.Layout.IsSymmetric ? [Heatmaps.LeadingRegions(_found)] : [];
        Show([Heatmaps.Coefficients(_found), .. leading, .. Heatmaps.Networks(_found)]);
        if (!_found.HasSubNetworks)
        {
            AddFactors();
        }

        if (_found.Stability is { } refits)
        {
            _page.Add("p", $"The shares are of {refits.Subsamples} refits on half of the subjects.");
            _page.Figures([], Tables.StableRegions(_found, refits, MostRegions));
        }

        if (_found.Edges is not [])
        {
            IEnumerable<string[]> edges = Tables.Edges(_found, Connectome.TopEdges);
            _page.Folded("The strongest edges", () => Show([Connectome.OfCoefficients(_found)], edges));
        }
    }

    private void AddFactors()
    {
        string first =
            _found.Networks.Length > MostFactors ? $"The first {MostFactors} of {_found.Networks.Length} factors. " : "";
        string meaning = _found.Model is TuckerModel
            ? "The core in model.json tells how the factors of the axes combine."
            : "A coefficient is the weight times the loadings of its regions, summed over the components.";
        _page.Add("p", $"{first}{meaning} {_found.Model.Basics.Transform.Caveat}".TrimEnd());
        _page.Table(Tables.Factors(_found, MostFactors, MostRegions));
    }

    private void AddAccuracy()
    {
        Figure[] predictions = PredictionCharts.Of(_found);
        Figure[] errors = [.. SizeChart.Of(_found), .. ErrorCharts.Of(_found)];
        _page.Add("h2", "How well it predicts");
        Show([predictions[0], .. errors.Take(1), .. LevelChart.Of(_found)]);
        if ((Figure[])[.. errors.Skip(1), .. predictions.Skip(1)] is [_, ..] further)
        {
            _page.Folded("More on its errors", () => Show(further));
        }
    }

    private void AddWarnings()
    {
        IReadOnlyList<DroppedSubject> dropped = _found.Cohort.Report.Dropped;
        string count = dropped.Count == 0 ? "No subject was dropped." : $"{Wording.Count(dropped.Count, "subject")} dropped:";
        _page.Add("h2", "Warnings and dropped subjects");
        _page.List([.. _found.Warnings, count]);
        if (dropped.Count > 0)
        {
            _page.Table(dropped.GroupBy(subject => subject.Reason, subject => subject.Id)
                .Select(alike => (string[])[alike.Key, Wording.List(alike, MostDropped)])
                .Prepend(["Reason", "Subjects"]));
        }
    }

    private void AddMethods()
    {
        FitResult<RegressionModel> fit = _found.Fit;
        _page.Add("h2", "To repeat this");
        _page.Add("pre", string.Join(' ', _found.Arguments.Select(Quoted).Prepend("symtensor")));
        _page.Add(
            "p",
            $"Solver {Names.Of(fit.Solver)}: {Names.Of(fit.Status)}, stationarity {fit.Stationarity:G2}. "
            + $"Linear algebra: {LinearAlgebraInfo.Name}.");
        _page.Add("h2", "Methods");
        _page.Add("p", new MethodsParagraph(_found).ToString());
    }
}
