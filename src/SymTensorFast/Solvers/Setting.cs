using SymTensorFast.Data;
using SymTensorFast.Losses;

namespace SymTensorFast.Solvers;

/// <summary>What is fixed along a path of penalties. The rank here overrides that of the options.</summary>
internal readonly record struct Setting(RegressionOptions Options, int Rank, double Shrinkage)
{
    /// <summary>Whether each penalty begins at the start, and not at the solution for the penalty before.</summary>
    /// <remarks>With few subjects, a Tucker path spends its factors on noise early on, and never gets them back.</remarks>
    public bool Restarts => Options.Start != Start.Spectral || Options.Solver == Solver.Paper || Options.Method == Method.Tucker;

    /// <summary>The number of factors along each axis.</summary>
    public int[] RanksFor(Layout layout)
    {
        (RegressionOptions options, int rank) = (Options, Rank);
        return [.. layout.Dimensions.Select((size, mode) =>
            options.Method == Method.Tucker ? Math.Min(rank, options.TuckerRanks?[mode] ?? size) : rank)];
    }

    /// <summary>Whether this is the symmetric method on matrices and one response, which has code of its own for speed.</summary>
    public bool IsUsual(TrainingSet training) =>
        Options.Method == Method.Symmetric && training.Layout.IsTriangle && training.Outcome.Outputs == 1;

    /// <summary>Whether the model is plain ridge regression on every entry.</summary>
    public bool IsRidge(TrainingSet training, double penalty) =>
        IsUsual(training) && Options.Solver == Solver.Auto && Rank == training.Regions && penalty == 0 && Shrinkage > 0;
}
