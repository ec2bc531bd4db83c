using SymTensorFast.Data;

namespace SymTensorFast.Models;

/// <summary>Refuses settings that cannot work, before any work is done.</summary>
internal static class OptionChecks
{
    public static void Require(
        RegressionOptions options, Dataset data, IReadOnlyList<int> ranks, IReadOnlyList<double>? penalties,
        IReadOnlyList<double> shrinkages)
    {
        Layout layout = data.Matrices.Layout;
        int regions = layout.Dimensions[0];
        Require(layout.IsTriangle, $"The symmetric method needs symmetric matrices, and these are arrays of {layout}.");
        Require(Enum.IsDefined(options.Solver), $"There is no solver numbered {options.Solver}.");
        Require(options.Tolerance > 0 && double.IsFinite(options.Tolerance), $"The tolerance is {options.Tolerance}. Give a positive number, such as 0.01.");
        Require(options.MaxIterations >= 1, $"The iteration limit is {options.MaxIterations}. Give 1 or more.");
        Require(ranks.Count > 0, $"The list of ranks is empty. Give at least one.");
        foreach (int rank in ranks.Where(rank => rank < 1 || rank > regions))
        {
            throw new InputException(
                InputProblem.InvalidRank, $"The rank is {rank}, and the matrices have {regions} regions. Give a rank from 1 to {regions}.");
        }

        RequireNotNegative(shrinkages, "shrinkage");
        if (penalties is not null)
        {
            RequireNotNegative(penalties, "penalty");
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

    private static void Require(bool condition, FormattableString message)
    {
        if (!condition)
        {
            throw new InputException(InputProblem.InvalidOption, message);
        }
    }
}
