using SymTensorFast.Data;

namespace SymTensorFast.Fitting;

/// <summary>Refuses settings that cannot work, before any work is done.</summary>
internal static class OptionChecks
{
    public const int MostCore = 4096;

    public static void Require(
        RegressionOptions options, Dataset data, IReadOnlyList<int> ranks, IReadOnlyList<double>? penalties,
        IReadOnlyList<double> shrinkages)
    {
        Layout layout = data.Matrices.Layout;
        RequireMethodFits(options, data);
        RequireSizes(options);
        RequireStages(options);
        Require(Enum.IsDefined(options.Solver), $"There is no solver numbered {options.Solver}.");
        Require(
            options.Solver != Solver.ConjugateGradient,
            $"Conjugate gradients solve only ridge regression, where they are chosen anyway. Leave the solver at auto.");
        Require(options.Tolerance > 0 && double.IsFinite(options.Tolerance),
            $"The tolerance is {options.Tolerance}. Give a positive number, such as 0.01.");
        Require(options.MaxIterations >= 1, $"The iteration limit is {options.MaxIterations}. Give 1 or more.");
        Require(ranks.Count > 0, $"The list of ranks is empty. Give at least one.");
        RequireRanks(options, layout, ranks);

        RequireNotNegative(shrinkages, "shrinkage");
        if (penalties is not null)
        {
            RequireNotNegative(penalties, "penalty");
        }
    }

    /// <summary>Above order 2, an array can need more components than it has regions.</summary>
    public static int MostRank(Method method, Layout layout) =>
        method == Method.Tucker
            ? layout.Dimensions.Max()
            : Math.Min(Triangle.MaxRegions, layout.FullLength / layout.Dimensions.Max());

    private static void RequireMethodFits(RegressionOptions options, Dataset data)
    {
        Layout layout = data.Matrices.Layout;
        bool symmetric = options.Method == Method.Symmetric;
        bool joint = data.HasSeveralResponses || options.Family == Family.Multinomial;
        Require(
            Enum.IsDefined(options.Method) && Enum.IsDefined(options.Start), $"The method and the start must be named values.");
        Require(
            layout.IsSymmetric || options.Method is Method.Cp or Method.Tucker,
            $"The symmetric methods need symmetric arrays, and these arrays of {layout} are stored whole. "
            + $"Use the method cp or tucker.");
        Require(!options.Tangent || layout.IsTriangle,
            $"The tangent space is for covariance matrices, and these are arrays of {layout}.");
        Require(
            symmetric || !joint,
            $"Several responses or classes need the symmetric method. Use it, or fit one response at a time.");
        if (options is FitOptions { StartFrom: { } earlier })
        {
            Require(symmetric && !joint, $"An earlier model starts only the symmetric method with one response. Leave it out.");
            Require(
                earlier.Layout.Matches(layout),
                $"The earlier model is of arrays of {earlier.Layout}, and these are {layout}. Give a model of the same regions.");
        }

        Require(!joint || data.Offset is null, $"Several responses or classes take no offset. Leave it out.");
        Require(
            !data.HasSeveralResponses || options.Family is Family.Gaussian or Family.Multinomial,
            $"Several responses must be Gaussian. Use that family, or fit one response at a time.");
        Require(
            (symmetric && !joint) || (options.Solver != Solver.Paper && options.Start != Start.Cp),
            $"The paper's solver and its CP start are for the symmetric method with one response. Leave them out.");
        Require(
            options.Solver != Solver.Paper || options.Family is not (Family.Cox or Family.Ordinal),
            $"The paper's solver does not fit Cox or ordinal models. Use the default solver.");
        Require(!options.Relax || options.Solver != Solver.Paper,
            $"The paper's solver does not relax a fit. Leave out one of the two.");
    }

    private static void RequireStages(RegressionOptions options)
    {
        Require(Enum.IsDefined(options.PenaltyShape), $"There is no penalty shape numbered {options.PenaltyShape}.");
        Require(
            options.PenaltyShape == PenaltyShape.Lasso || options.Solver != Solver.Paper,
            $"The paper's solver has only the L1 penalty. Leave out the penalty shape, or the solver.");
        Require(
            options.Transform == Transform.None || !options.Tangent,
            $"The tangent measure is a transform already. Leave out the transform, or use another measure.");
        Require(
            options.Transform != Transform.Auto || options is CrossValidationOptions,
            $"Only cross-validation can choose a transform. Name one, or cross-validate.");
        Require(
            options is not CrossValidationOptions tuning || Enum.IsDefined(tuning.Criterion),
            $"The criterion must be a named value.");
    }

    private static void RequireSizes(RegressionOptions options)
    {
        (IReadOnlyList<int>? sizes, bool isShared) = options switch
        {
            FitOptions fit => (fit.Size is { } size ? [size] : null, fit.TotalSize is not null),
            CrossValidationOptions tuning => (tuning.Sizes, tuning.AutoSize),
            _ => (null, false),
        };
        if (sizes is null && !isShared)
        {
            return;
        }

        Require(sizes is null || !isShared, $"A size for each component leaves no budget to share. Give one of the two.");
        Require(sizes is not [], $"The list of sizes is empty. Give at least one.");
        Require(!(sizes?.Min() < 1), $"The size is {sizes?.Min()}. Give the most regions of a sub-network, such as 12.");
        Require(options is not FitOptions { TotalSize: < 0 }, $"The total size is negative. Give 0 or more.");
        Require(
            options.Method == Method.Symmetric,
            $"Only the symmetric method has sub-networks whose size can be limited. Leave out the size, or the method.");
        Require(options.Solver != Solver.Paper, $"The paper's solver cannot limit a size. Leave out the size, or the solver.");
    }

    private static void RequireRanks(RegressionOptions options, Layout layout, IReadOnlyList<int> ranks)
    {
        if (options.TuckerRanks is { } modes)
        {
            Require(options.Method == Method.Tucker, $"Only Tucker regression has a rank for each axis. Give one rank.");
            Require(
                options is not CrossValidationOptions tuning || tuning is { Ranks: null, AutoRank: false },
                $"A rank for each axis leaves no rank to choose. Give one of the two.");
            if (modes.Count != layout.Order
                || modes.Zip(layout.Dimensions).Any(mode => mode.First < 1 || mode.First > mode.Second))
            {
                throw new InputException(
                    InputProblem.InvalidRank,
                    $"The ranks are {string.Join(", ", modes)}, and the arrays are {layout}. "
                    + $"Give one an axis, from 1 to its size.");
            }
        }

        int most = MostRank(options.Method, layout);
        foreach (int rank in ranks.Where(rank => rank < 1 || rank > most))
        {
            string size = layout.IsTriangle ? InvariantText.Of($"matrices have {most} regions") : $"arrays are {layout}";
            throw new InputException(
                InputProblem.InvalidRank, $"The rank is {rank}, and the {size}. Give a rank from 1 to {most}.");
        }

        double core = new Setting(options, ranks.Max(), 0).RanksFor(layout).Aggregate(1.0, (product, rank) => product * rank);
        if (options.Method == Method.Tucker && core > MostCore)
        {
            throw new InputException(
                InputProblem.InvalidRank,
                $"The Tucker core would have {core} entries, and the limit is {MostCore}. Lower the ranks.");
        }
    }

    private static void RequireNotNegative(IReadOnlyList<double> values, string name)
    {
        Require(values is { Count: > 0 }, $"No {name} was given. Give at least one.");
        foreach (double value in values)
        {
            Require(value >= 0 && double.IsFinite(value), $"The {name} is {value}. Give a finite number, 0 or more.");
        }
    }

    private static void Require(bool condition, InvariantText message)
    {
        if (!condition)
        {
            throw new InputException(InputProblem.InvalidOption, message);
        }
    }
}
