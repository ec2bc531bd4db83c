using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Native;

namespace SymTensorFast.Problems;

/// <summary>
/// A copy of some subjects' matrices in the layout of <see cref="Panel"/>: centred, scaled to a mean square norm of 1, and
/// rounded
/// to 16 bits. A missing entry is 0. It steers solvers and ranks settings, and never decides where a final fit stops.
/// </summary>
internal sealed unsafe class SubjectPanels
{
    private readonly Buffer<Line> _entries;
    private readonly int _length;
    private readonly int _firstOwn;
    private readonly Lazy<double[]> _whitener;

    /// <summary>The panels last as long as the open scope of the worker's arena.</summary>
    /// <param name="training">The whole that the subjects are taken from.</param>
    /// <param name="subjects">Those to copy, in the order that they should have within each block.</param>
    /// <param name="worker">The threads to use.</param>
    public SubjectPanels(TrainingProblem training, int[] subjects, Worker worker)
    {
        Blocks owners = training.Stack.Blocks;
        List<int> lanes = [];
        List<int> starts = [0];
        foreach ((int first, int end) in owners.Starts.Zip(owners.Starts.Skip(1)))
        {
            lanes.AddRange(subjects.Where(subject => subject >= first && subject < end));
            lanes.AddRange(Enumerable.Repeat(-1, -lanes.Count & (Panel.Lanes - 1)));
            starts.Add(lanes.Count / Panel.Lanes);
        }

        Subjects = [.. lanes];
        Blocks = owners with { Starts = [.. starts] };
        HoldsAll = subjects.Length == training.Subjects;
        _firstOwn = Blocks.Own.First;
        int own = Blocks.Own.End - _firstOwn;
        Scale = training.Moments.Spread > 0 ? Math.Sqrt(training.Moments.Spread) : 1;
        Squares = new double[Count * Panel.Lanes];
        _length = training.Layout.PaddedLength;
        _whitener = new(() => training.Layout.IsTriangle ? Problems.Whitener.Of(this, training.Regions) : []);
        _entries = worker.Arena.TakeDirty<Line>(checked(own * _length));

        double[] multiplicities = [.. Enumerable.Repeat(1.0, _length)];
        training.Layout.Weigh(multiplicities);
        float[] counts = Array.ConvertAll(multiplicities, count => (float)count);
        Blocks.Threads(worker).For(own, (panel, lane) => Fill(_firstOwn + panel, training, counts, lane.Arena));
        Blocks.Gather<double>(Squares);
    }

    /// <summary>The subject in each lane of each panel, or -1 at the end of a block.</summary>
    public int[] Subjects { get; }

    /// <summary>Of the panels. This process holds only its own.</summary>
    public Blocks Blocks { get; }

    public bool HoldsAll { get; }

    /// <summary>The square norm of the full array in each lane.</summary>
    public double[] Squares { get; }

    public int Count => Subjects.Length / Panel.Lanes;

    /// <summary>The entries of a panel, padding included.</summary>
    public int Length => _length;

    /// <summary>What the entries were divided by.</summary>
    public double Scale { get; }

    /// <summary>Empty unless the arrays are symmetric matrices.</summary>
    public double[] Whitener => _whitener.Value;

    /// <summary>How many subjects fit in some memory; never less than one panel's.</summary>
    public static int Capacity(long bytes, Layout layout)
    {
        int mostPanels = int.MaxValue / Math.Max(Panel.Lanes, layout.PaddedLength);
        return Panel.Lanes * (int)Math.Clamp(bytes / sizeof(Line) / layout.PaddedLength, 1, mostPanels);
    }

    public uint* this[int panel] => (uint*)(_entries.Start + ((nint)(panel - _firstOwn) * _length));

    /// <summary>Frees the memory of all but some panels. The others must not be read again.</summary>
    public void KeepOnly(int[] kept)
    {
        int first = Blocks.Own.First;
        foreach (int end in kept.Where(Blocks.Owns).Order().Append(Blocks.Own.End))
        {
            AlignedMemory.Discard(this[first], this[end]);
            first = end + 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int panel, TrainingProblem training, float[] multiplicities, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Buffer<float> upper = arena.TakeDirty<float>(_length);
        Buffer<float> lower = arena.TakeDirty<float>(_length);
        Buffer<uint> pairs = arena.TakeDirty<uint>(Panel.Words * _length);
        for (int word = 0; word < Panel.Words; word++)
        {
            Centre(word, upper);
            Centre(word + Panel.Words, lower);
            Panel.Pair(upper, lower, pairs.Row(word, _length));
        }

        // A square of words at a time, so that each line of either side is touched once.
        for (nint first = 0, length = _length; first < length; first += Panel.Words)
        {
            for (nint word = 0; word < Panel.Words; word += 2)
            {
                uint* source = pairs.Start + (word * length) + first;
                uint* target = this[panel] + (first * Panel.Words) + word;
                for (nint entry = 0; entry < Panel.Words; entry++)
                {
                    target[entry * Panel.Words] = source[entry];
                    target[(entry * Panel.Words) + 1] = source[length + entry];
                }
            }
        }

        void Centre(int lane, Span<float> destination)
        {
            int place = (panel * Panel.Lanes) + lane;
            if (Subjects[place] < 0)
            {
                destination.Clear();
                return;
            }

            SubjectRows.Centre(training.Stack, Subjects[place], training.Moments.Mean, 1 / Scale, destination);
            Squares[place] = WeighedSquares(destination, multiplicities);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double WeighedSquares(ReadOnlySpan<float> row, ReadOnlySpan<float> weights)
    {
        ReadOnlySpan<Vector<float>> values = MemoryMarshal.Cast<float, Vector<float>>(row);
        ReadOnlySpan<Vector<float>> counts = MemoryMarshal.Cast<float, Vector<float>>(weights);
        Vector<float> sum = default;
        for (int i = 0; i < values.Length; i++)
        {
            sum += values[i] * values[i] * counts[i];
        }

        return Vector.Sum(sum);
    }

    [InlineArray(Panel.Words)]
    private struct Line
    {
        private uint _word;
    }
}
