using System.Runtime.InteropServices;

namespace SymTensorFast.Benchmarks;

/// <summary>The C API beside the managed library, in one process.</summary>
internal static unsafe class NativeRows
{
    public static void CrossValidation(Comparison comparison)
    {
        const string Work = "Default cross-validation of two-box, all cores";
        const int Subjects = 1100, Regions = 64;
        if (comparison.Option("--c-api") is not { } path)
        {
            Comparison.Row(Work, double.NaN, "Our C API", notes: "Not run: give --c-api LIBRARY");
            return;
        }

        nint library = NativeLibrary.Load(path), data;
        var create = (delegate* unmanaged<nint, nint, double*, nint, double*, nint, nint, nint, nint, nint, int, nint*, int>)
            NativeLibrary.GetExport(library, "stf_data_create");
        var select = (delegate* unmanaged<nint, nint, nint*, int>)NativeLibrary.GetExport(library, "stf_cross_validate");
        using SimulatedStudy study = Simulation.Generate(Shape.TwoBox, Subjects, seed: 1);
        double[] matrices = new double[Subjects * Regions * Regions];
        for (int subject = 0; subject < Subjects; subject++)
        {
            study.Matrices.CopyMatrixTo(subject, matrices.AsSpan(subject * Regions * Regions, Regions * Regions));
        }

        fixed (double* x = matrices, y = study.Response)
        {
            Check(create(Subjects, Regions, x, matrices.Length, y, Subjects, 0, 0, 0, 0, 0, &data));
        }

        (nint handle, Dataset managed) = (data, new Dataset(study.Matrices, study.Response));
        double[] times = Comparison.Time(21, () => SymmetricRegression.CrossValidate(managed), () =>
        {
            nint model;
            Check(select(handle, 0, &model));
        });
        Comparison.Row(Work, times[0], "Our C API", times[1]);
    }

    private static void Check(int status) => ArgumentOutOfRangeException.ThrowIfNotEqual(status, 0);
}
