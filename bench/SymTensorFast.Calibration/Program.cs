// How often each test rejects at the 5% level, in simulated studies with and without an effect.
// Arguments: the studies for permutations (400) and for confirming (2000), and a word that the rows to run must contain.
using SymTensorFast;
using SymTensorFast.Calibration;
using Check = System.Func<SymTensorFast.Calibration.Cohort, SymTensorFast.CrossValidationOptions, double>;

int permuted = args.Length > 0 ? int.Parse(args[0], provider: null) : 400;
int confirmed = args.Length > 1 ? int.Parse(args[1], provider: null) : 2000;
var usual = new Scenario { Confounded = true };
(string Name, Scenario Scenario)[] rows =
[
    ("Gaussian, no covariate", new()),
    ("Gaussian", usual),
    ("Gaussian, 1 to 4 scans", usual with { Grouping = Grouping.Scans }),
    ("Gaussian, families", usual with { Grouping = Grouping.Families }),
    ("Gaussian, sites", usual with { Grouping = Grouping.Sites }),
    ("Gaussian, noise grows with the covariate", usual with { UnequalNoise = true }),
    ("Gaussian, as a confound", usual with { AsConfound = true }),
    ("Binary, no covariate", new(Family.Binomial)),
    ("Binary", usual with { Family = Family.Binomial }),
    ("Binary, 1 to 4 scans", usual with { Family = Family.Binomial, Grouping = Grouping.Scans }),
    ("Binary, families", usual with { Family = Family.Binomial, Grouping = Grouping.Families }),
    ("Binary, sites", usual with { Family = Family.Binomial, Grouping = Grouping.Sites }),
    ("Binary, as a confound", usual with { Family = Family.Binomial, AsConfound = true }),
    ("Overdispersed counts", usual with { Family = Family.Poisson }),
    ("Gamma", usual with { Family = Family.Gamma }),
    ("Inverse Gaussian", usual with { Family = Family.InverseGaussian }),
    ("Ordinal", usual with { Family = Family.Ordinal }),
    ("Cox", usual with { Family = Family.Cox }),
];

Console.WriteLine("With no effect; in brackets, of a tenth as many studies with one.\n");
Console.WriteLine($"| Study | Permutations, of {permuted} | Confirming, of {confirmed} |\n|---|---|---|");
foreach ((int index, (string name, Scenario scenario)) in rows.Index())
{
    Print(index, name, scenario, Checks.Permutation, Checks.Confirming);
}

Print(100, "Any of four outcomes, family-wise", usual, Checks.Familywise, null);
Print(101, "Gaussian, 1 to 4 scans, groups not given", new(Grouping: Grouping.Scans), Checks.WithoutGroups, null);

void Print(int row, string name, Scenario scenario, Check permutation, Check? confirming)
{
    if (args.Length < 3 || $"| {name} |".Contains(args[2], StringComparison.OrdinalIgnoreCase))
    {
        // Confirming looks at 30% of the subjects, so it gets three times as many.
        Scenario larger = scenario with { Subjects = 3 * scenario.Subjects };
        Console.WriteLine($"| {name} | {Cell(scenario, permutation, permuted)} | {Cell(larger, confirming, confirmed)} |");
    }

    string Cell(Scenario chosen, Check? check, int studies) => check is null || studies == 0
        ? ""
        : $"{Rejected(chosen, check, studies):0.0%} ({Rejected(chosen with { Signal = 1 }, check, studies / 10):0%})";

    double Rejected(Scenario chosen, Check check, int count) =>
        ParallelEnumerable.Range(row * 1_000_000, count).Count(seed => Rejects(chosen, check, seed)) / (double)count;

    bool Rejects(Scenario chosen, Check check, int seed)
    {
        using Cohort cohort = chosen.Draw(seed);
        var options = new CrossValidationOptions
        {
            Family = chosen.Family,
            Rank = 1,
            Shrinkages = [0.3],
            Folds = 3,
            Groups = cohort.Groups,
            Seed = seed,
            MaxThreads = 1,
        };
        try
        {
            return check(cohort, options) <= 0.05;
        }
        catch (InputException refusal) when (refusal.Problem is InputProblem.InvalidCovariate or InputProblem.InvalidFolds)
        {
            // Now and then a fold has one class, or the covariate separates its classes. Such a study gets no p-value.
            Console.Error.WriteLine($"{name}, study {seed}: {refusal.Message}");
            return false;
        }
    }
}
