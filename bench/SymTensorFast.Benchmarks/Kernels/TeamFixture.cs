using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Losses;
using SymTensorFast.Native;
using SymTensorFast.Problems;
using SymTensorFast.Sampling;

namespace SymTensorFast.Benchmarks;

/// <summary>Five dense models' predictors and gradients, on one thread: together, in turn, or by a library's products.</summary>
internal sealed unsafe class TeamFixture : IScorer, IDisposable
{
    private const int Models = TeamProducts.Models;

    /// <summary>The library takes as many subjects at a time as we do, so that it too rereads them from the cache.</summary>
    private const int Chunk = TeamPass.MostPanels * Panel.Lanes;

    private readonly Worker _worker = new();
    private readonly PassScheduler _scheduler = new(leastLines: 0);
    private readonly TensorStack _stack;
    private readonly PanelView _view;
    private readonly Buffer<float> _centred;
    private readonly Buffer<double> _coefficients;
    private readonly Buffer<double> _gradients;

    public TeamFixture(Dataset data)
    {
        _stack = data.Matrices;
        var problem = TrainingProblem.Checked(data, Family.Gaussian, _worker);
        _view = PanelView.Of(new SubjectPanels(problem, [.. Enumerable.Range(0, data.Subjects)], _worker));
        _centred = _worker.Arena.TakeDirty<float>(data.Subjects * Length);
        for (int subject = 0; subject < data.Subjects; subject++)
        {
            SubjectRows.Centre(_stack, subject, problem.Moments.Mean, 1, _centred.Row(subject, Length));
        }

        _coefficients = _worker.Arena.TakeDirty<double>(Models * Length);
        _gradients = _worker.Arena.TakeDirty<double>(Models * Length);
        var random = new SeededRandom(1);
        NormalSampler.Fill(ref random, _coefficients);
    }

    private int Length => _stack.Layout.PaddedLength;

    public double Score(int subject, double predictor) => predictor;

    public void Together() => _scheduler.For(Models, Pass, _worker);

    public void InTurn() => _worker.For(Models, Pass);

    /// <summary>By <c>sgemm</c> on a centred copy in single precision. It must agree with the pass that was made last.</summary>
    public void ByLibrary(LapackLibrary library)
    {
        using Arena.Scope scope = _worker.Arena.Open();
        var sgemm = (delegate* unmanaged<
            byte*, byte*, long*, long*, long*, float*, float*, long*, float*, long*, float*, float*, long*, nuint, nuint, void>)
            NativeLibrary.GetExport(NativeLibrary.Load(library.Path), "sgemm_");
        Buffer<float> coefficients = _worker.Arena.TakeDirty<float>(Models * Length);
        Buffer<float> gradients = _worker.Arena.Take<float>(Models * Length);
        float* predictors = _worker.Arena.TakeDirty<float>(Models * Chunk).Start;
        TensorPrimitives.ConvertTruncating<double, float>(_coefficients, coefficients);
        (byte plain, byte transposed) = ((byte)'N', (byte)'T');
        (long entries, long models) = (Length, Models);
        (float one, float zero) = (1, 0);
        int hostThreads = library.EnterSingleThreaded();
        for (int first = 0; first < _stack.Subjects; first += Chunk)
        {
            long count = Math.Min(Chunk, _stack.Subjects - first);
            float* rows = _centred.Start + (first * entries);
            sgemm(
                &transposed, &plain, &count, &models, &entries, &one, rows, &entries, coefficients.Start, &entries, &zero,
                predictors, &count, 1, 1);
            sgemm(
                &plain, &plain, &entries, &models, &count, &one, rows, &entries, predictors, &count, &one,
                gradients.Start, &entries, 1, 1);
        }

        library.LeaveSingleThreaded(hostThreads);
        RequireAgreement(gradients);
    }

    public void Dispose()
    {
        _scheduler.Dispose();
        _worker.Dispose();
    }

    private void Pass(int model, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        Span<double> predictors = worker.Arena.TakeDirty<double>(_stack.Subjects);
        new PanelPass(_view, _stack.Subjects, _stack.Layout, worker)
            .Run(_coefficients.Row(model, Length), this, predictors, _gradients.Row(model, Length));
    }

    private void RequireAgreement(ReadOnlySpan<float> gradients)
    {
        Span<double> theirs = _worker.Arena.TakeDirty<double>(gradients.Length);
        TensorPrimitives.ConvertTruncating(gradients, theirs);
        if (!(TensorPrimitives.Distance<double>(theirs, _gradients) < 1e-2 * TensorPrimitives.Norm<double>(theirs)))
        {
            throw new InvalidOperationException("The shared pass and sgemm disagree.");
        }
    }
}
