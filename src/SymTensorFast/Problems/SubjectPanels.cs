using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Problems;

/// <summary>
/// A bounded sample of the matrices in the layout of <see cref="PanelProduct"/>: centred, scaled to a mean square norm
/// of 1, and rounded. Only curvature comes from it, which steers a solver and does not decide where it stops.
/// </summary>
internal sealed unsafe class SubjectPanels
{
    private const int Lanes = PanelProduct.Lanes;
    private const int Pairs = Lanes / 2;
    private const long MostBytes = 2L << 30;

    private readonly Buffer<uint> _entries;
    private readonly int _length;

    /// <summary>The panels last as long as the open scope of the worker's arena.</summary>
    /// <param name="training">The whole that the sample is taken from.</param>
    /// <param name="subjects">The sample, as from <see cref="Choose"/>.</param>
    /// <param name="worker">The threads to use.</param>
    public SubjectPanels(TrainingProblem training, int[] subjects, Worker worker)
    {
        Subjects = subjects;
        Scale = training.Moments.Spread > 0 ? Math.Sqrt(training.Moments.Spread) : 1;
        _length = training.Moments.Mean.Length;
        _entries = worker.Arena.TakeDirty<uint>(checked(Count * Pairs * _length));
        worker.For(Count, (panel, lane) => Fill(panel, training, lane.Arena));
    }

    /// <summary>The subject in each lane of each panel; the last panel may be short.</summary>
    public int[] Subjects { get; }

    public int Count => (Subjects.Length + Lanes - 1) / Lanes;

    /// <summary>What the entries were divided by.</summary>
    public double Scale { get; }

    /// <summary>How many of some subjects a sample may hold, within the bound on memory.</summary>
    public static int Capacity(int wanted, Layout layout) =>
        (int)Math.Min(wanted, Math.Max(1, MostBytes / sizeof(uint) / Pairs / layout.PaddedLength) * Lanes);

    /// <summary>Subjects in a random but fixed order, so that every prefix is a fair sample too.</summary>
    public static int[] Choose(int subjects, int wanted, Layout layout)
    {
        int[] order = [.. Enumerable.Range(0, subjects)];
        new SeededRandom(0).Shuffle<int>(order);
        return order[..Math.Min(subjects, Capacity(wanted, layout))];
    }

    public uint* Panel(int panel) => _entries.Start + ((nint)panel * Pairs * _length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int panel, TrainingProblem training, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Buffer<float> upper = arena.TakeDirty<float>(_length), lower = arena.TakeDirty<float>(_length);
        Buffer<uint> pairs = arena.TakeDirty<uint>(4 * _length);
        for (int first = 0; first < Pairs; first += 4)
        {
            for (int k = 0; k < 4; k++)
            {
                Centre(first + k, upper);
                Centre(first + k + Pairs, lower);
                PanelProduct.Pair(upper, lower, pairs.Row(k, _length));
            }

            uint* target = Panel(panel) + first, row0 = pairs.Start, row1 = row0 + _length, row2 = row1 + _length,
                row3 = row2 + _length;
            for (nint i = 0; i < _length; i++, target += Pairs)
            {
                target[0] = row0[i];
                target[1] = row1[i];
                target[2] = row2[i];
                target[3] = row3[i];
            }
        }

        void Centre(int lane, Span<float> destination) => SubjectRows.Centre(
            training.Stack, Subjects[Math.Min((panel * Lanes) + lane, Subjects.Length - 1)], training.Moments.Mean,
            1 / Scale, destination);
    }
}
