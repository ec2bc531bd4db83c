// How often the permutation test rejects at the 5% level, in simulated studies with and without an effect.
// Arguments: the number of studies a row (1000), and a word that the rows to run must contain.
using SymTensorFast;
using SymTensorFast.Calibration;

int studies = args.Length > 0 ? int.Parse(args[0], provider: null) : 1000;
(string Name, Scenario Scenario, bool UseGroups)[] rows =
[
    ("Gaussian", new(), true),
    ("Gaussian, confounder", new() { Confounded = true }, true),
    ("Gaussian, confounder, 1 to 4 scans", new(Grouping: Grouping.Scans) { Confounded = true }, true),
    ("Gaussian, confounder, families", new(Grouping: Grouping.Families) { Confounded = true }, true),
    ("Gaussian, confounder, sites", new(Grouping: Grouping.Sites) { Confounded = true }, true),
    ("Gaussian, confounder, unequal noise", new() { Confounded = true, UnequalNoise = true }, true),
    ("Binary", new(Family.Binomial), true),
    ("Binary, confounder", new(Family.Binomial) { Confounded = true }, true),
    ("Binary, confounder, 1 to 4 scans", new(Family.Binomial, Grouping.Scans) { Confounded = true }, true),
    ("Binary, confounder, families", new(Family.Binomial, Grouping.Families) { Confounded = true }, true),
    ("Binary, confounder, sites", new(Family.Binomial, Grouping.Sites) { Confounded = true }, true),
    ("Overdispersed counts, confounder", new(Family.Poisson) { Confounded = true }, true),
    ("Gamma, confounder", new(Family.Gamma) { Confounded = true }, true),
    ("Gaussian, 1 to 4 scans, groups not given", new(Grouping: Grouping.Scans), false),
];

Console.WriteLine($"| Study | No effect, of {studies} | An effect, of {studies / 10} |\n|---|---|---|");
foreach ((int index, (string name, Scenario scenario, bool useGroups)) in rows.Index())
{
    if (args.Length < 2 || name.Contains(args[1], StringComparison.OrdinalIgnoreCase))
    {
        Console.WriteLine(
            $"| {name} | {Rejected(scenario, studies):0.0%} | {Rejected(scenario with { Signal = 1 }, studies / 10):0%} |");
    }

    double Rejected(Scenario chosen, int count) => ParallelEnumerable.Range(index * 1_000_000, count).Count(seed =>
    {
        using Cohort cohort = chosen.Draw(seed);
        var tuning = new CrossValidationOptions
        {
            Family = chosen.Family,
            Rank = 1,
            Shrinkages = [0.3],
            Folds = 3,
            Groups = useGroups ? cohort.Groups : null,
            Seed = seed,
            MaxThreads = 1,
        };
        try
        {
            var options = new EvaluationOptions { Tuning = tuning, Folds = 3, Permutations = 19 };
            return NestedCrossValidation.Evaluate(cohort.Data, options).PValue <= 0.05;
        }
        catch (InputException refusal) when (refusal.Problem is InputProblem.InvalidCovariate or InputProblem.InvalidFolds)
        {
            // Now and then a fold has one class, or the confounder separates its classes. Such a study gets no p-value.
            Console.Error.WriteLine($"{name}, study {seed}: {refusal.Message}");
            return false;
        }
    }) / (double)count;
}
