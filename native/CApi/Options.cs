using System.Runtime.InteropServices;

namespace SymTensorFast.CApi;

/// <summary>stf_options. A later version may add fields at the end, and tells them apart by the size.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Options()
{
    private const int AutoRank = 1;
    private const int OneStandardError = 2;
    private const int Relax = 4;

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

    public static CrossValidationOptions Read(Options* options)
    {
        if (options is null)
        {
            return Defaults;
        }

        Boundary.Require(options, options->Size, (uint)sizeof(Options), "options, which stf_options_init must fill,");
        Boundary.RequireFlags(options->Flags, AutoRank | OneStandardError | Relax);
        return new CrossValidationOptions
        {
            Family = options->Family,
            Rank = options->Rank,
            MaxThreads = options->Threads,
            MaxIterations = options->MaxIterations,
            Folds = options->Folds,
            AutoRank = (options->Flags & AutoRank) != 0,
            OneStandardError = (options->Flags & OneStandardError) != 0,
            Relax = (options->Flags & Relax) != 0,
            Seed = options->Seed,
            Tolerance = options->Tolerance,
            Penalties = List(options->Penalties, options->PenaltiesLength, "penalties"),
            Shrinkages = List(options->Shrinkages, options->ShrinkagesLength, "shrinkages") ?? Defaults.Shrinkages,
            Groups = List(options->Groups, options->GroupsLength, "groups"),
        };
    }

    private static T[]? List<T>(T* start, nuint length, string name)
        where T : unmanaged => length == 0 ? null : Boundary.Span(start, length, name).ToArray();
}
