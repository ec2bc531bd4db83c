using System.Runtime.InteropServices;

namespace SymTensorFast.CApi;

/// <summary>stf_options. Each version adds fields at the end, and the size tells which a program has.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Options()
{
    private const int AutoRank = 1;
    private const int OneStandardError = 2;
    private const int Relax = 4;
    private const int AutoSize = 8;

    private static readonly CrossValidationOptions Defaults = new();

    public nuint Size = (nuint)sizeof(Options);
    public Family Family;
    public int Rank = Defaults.Rank;
    public int Threads;
    public int MaxIterations = Defaults.MaxIterations;
    public int Folds = Defaults.Folds;
    public int Flags;
    public long Seed = Defaults.Seed;
    public double Tolerance = Defaults.Tolerance;
    public double* Penalties;
    public nuint PenaltiesLength;
    public double* Shrinkages;
    public nuint ShrinkagesLength;
    public int* Groups;
    public nuint GroupsLength;
    public int* Cancel;
    public int Transform;
    public int PenaltyShape;
    public int Criterion;
    public int Confounds;
    public int* Sizes;
    public nuint SizesLength;
    public int* Ranks;
    public nuint RanksLength;
    public int* FoldLabels;
    public nuint FoldLabelsLength;

    /// <summary>The size of the structure in the first version of the header.</summary>
    private static nuint FirstSize
    {
        get
        {
            Options any = default;
            return (nuint)((byte*)&any.Cancel - (byte*)&any);
        }
    }

    public static void Initialise(Options* options, nuint size)
    {
        var defaults = new Options { Size = size };
        Boundary.CopyVersion(&defaults, options, size, FirstSize, "options");
    }

    /// <summary>The caller's options, with the defaults for fields that its header lacks.</summary>
    public static Options Read(Options* given)
    {
        var options = new Options();
        if (given is not null)
        {
            Boundary.CopyVersion(given, &options, given->Size, FirstSize, "options, which stf_options_init must fill,");
            Boundary.RequireFlags(options.Flags, AutoRank | OneStandardError | Relax | AutoSize);
        }

        return options;
    }

    /// <summary>The subjects with their events and confounds, which only the options tell from other columns.</summary>
    public readonly Dataset Interpret(Dataset data)
    {
        Dataset subjects = Family == Family.Cox ? WithEvents(data) : data;
        return Confounds == 0 ? subjects : subjects.WithConfounds(Confounds);
    }

    public readonly CrossValidationOptions ForSelection(Dataset data) => Shared() with
    {
        Folds = Folds,
        AutoRank = (Flags & AutoRank) != 0,
        AutoSize = (Flags & AutoSize) != 0,
        OneStandardError = (Flags & OneStandardError) != 0,
        Criterion = Boundary.Choice<Criterion>(Criterion, "criterion"),
        Penalties = List(Penalties, PenaltiesLength, "penalties"),
        Shrinkages = List(Shrinkages, ShrinkagesLength, "shrinkages") ?? Defaults.Shrinkages,
        Groups = List(Groups, GroupsLength, "groups"),
        Sizes = List(Sizes, SizesLength, "sizes"),
        Ranks = List(Ranks, RanksLength, "ranks"),
        GivenFolds = GivenFolds(data),
    };

    public readonly FitOptions ForOneFit(double penalty, double shrinkage) => SizesLength > 1 || (Flags & AutoSize) != 0
        ? throw new ArgumentException("stf_fit cannot choose a size. Give one, or call stf_cross_validate.")
        : Shared().ForOneFit(Rank, penalty, shrinkage) with { Size = List(Sizes, SizesLength, "sizes")?[0] };

    private static Dataset WithEvents(Dataset data)
    {
        if (data.ResponseCount != 2 || data.ResponseColumn(1).Any(flag => flag is not (0 or 1)))
        {
            throw new ArgumentException("The Cox family needs two columns: the time, and 1 for an event or 0 for none.");
        }

        var times = new Dataset(data.Matrices, data.ResponseColumn(0), data.Covariates, data.Weights, data.Offset);
        return times.WithEvents(Array.ConvertAll(data.ResponseColumn(1), flag => flag == 1));
    }

    private static T[]? List<T>(T* start, nuint length, string name)
        where T : unmanaged => length == 0 ? null : Boundary.Span(start, length, name).ToArray();

    private readonly CrossValidationOptions Shared() => new()
    {
        Family = Family,
        Rank = Rank,
        MaxThreads = Threads,
        MaxIterations = MaxIterations,
        Relax = (Flags & Relax) != 0,
        Seed = Seed,
        Tolerance = Tolerance,
        Transform = Boundary.Choice<Transform>(Transform, "transform"),
        PenaltyShape = Boundary.Choice<PenaltyShape>(PenaltyShape, "penalty_shape"),
    };

    private readonly int[][]? GivenFolds(Dataset data)
    {
        if (List(FoldLabels, FoldLabelsLength, "fold_labels") is not { } labels)
        {
            return null;
        }

        int[][] repeats = [.. labels.Chunk(data.Subjects)];
        IEnumerable<int> folds = Enumerable.Range(0, Math.Max(2, Folds));
        foreach (int[] repeat in repeats)
        {
            if (repeat.Length != data.Subjects || Folds < 2 || !folds.SequenceEqual(Counted(repeat).Distinct().Order()))
            {
                throw new ArgumentException(
                    $"The fold labels do not make {Folds} folds of {data.Subjects} subjects. Give each repeat one label a "
                    + "subject, counted from 0, and each of two or more folds a subject whose weight is not 0.");
            }
        }

        return repeats;

        IEnumerable<int> Counted(int[] repeat) => repeat.Where((_, subject) => data.Weights?[subject] != 0);
    }
}
