using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SymTensorFast.Data;
using SymTensorFast.Native;

namespace SymTensorFast.Benchmarks;

/// <summary>The same pass as two native <c>dgemv</c> calls on full matrices, on one thread and equally aligned memory.</summary>
internal sealed unsafe class DensePass : IDisposable
{
    private readonly LapackLibrary _library;
    private readonly nint _dgemv;
    private readonly AlignedMemory _matrices;
    private readonly double[] _response;
    private readonly double[] _coefficients;
    private readonly double[] _scores;
    private readonly double[] _gradient;

    public DensePass(LapackLibrary library, PassFixture fixture)
    {
        int regions = fixture.Stack.Regions, size = regions * regions, subjects = fixture.Stack.Subjects;
        (_library, _dgemv) = (library, NativeLibrary.GetExport(NativeLibrary.Load(library.Path), "dgemv_"));
        (_response, _coefficients, _scores, _gradient) =
            (fixture.Response, new double[size], new double[subjects], new double[size]);
        _matrices = new AlignedMemory((long)subjects * size * sizeof(double));
        for (int subject = 0; subject < subjects; subject++)
        {
            fixture.Stack.CopyMatrixTo(subject, new Span<double>((double*)_matrices.Start + ((long)subject * size), size));
        }

        double[] halved = [.. fixture.Coefficients];
        Triangle.Scale(halved, regions, diagonal: 1, offDiagonal: 0.5);
        Triangle.Unpack(halved, regions, _coefficients);

        // A faster rival means nothing unless it computes the same thing.
        double[] expected = new double[size];
        fixture.Pass();
        Pass();
        Triangle.Unpack(fixture.Gradient, regions, expected);
        if (!(TensorPrimitives.Distance<double>(expected, _gradient) < 1e-5 * TensorPrimitives.Norm<double>(expected)))
        {
            throw new InvalidOperationException("The fused pass and dgemv disagree.");
        }
    }

    public static LapackLibrary? FindLibrary() =>
        LapackLoader.FindMkl(Environment.GetEnvironmentVariable("MKLROOT"), out _) ?? LapackLoader.FindOpenBlas(out _);

    public void Pass()
    {
        int hostThreads = _library.EnterSingleThreaded();
        Multiply((byte)'T', _coefficients, _scores);
        TensorPrimitives.Subtract<double>(_scores, _response, _scores);
        Multiply((byte)'N', _scores, _gradient);
        _library.LeaveSingleThreaded(hostThreads);
    }

    public void Dispose() => _matrices.Dispose();

    private void Multiply(byte operation, double[] vector, double[] destination)
    {
        var dgemv = (delegate* unmanaged<
            byte*, long*, long*, double*, void*, long*, double*, long*, double*, double*, long*, nuint, void>)_dgemv;
        long rows = _gradient.Length, columns = _scores.Length, stride = 1;
        double one = 1, zero = 0;
        fixed (double* input = vector, output = destination)
        {
            dgemv(&operation, &rows, &columns, &one, _matrices.Start, &rows, input, &stride, &zero, output, &stride, 1);
        }
    }
}
