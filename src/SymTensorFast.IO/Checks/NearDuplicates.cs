using System.Runtime.InteropServices;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Finds subjects whose matrices are far more alike than any others: copies, repeated scans and twins.</summary>
/// <remarks>
/// A <see cref="SignIndex"/> names suspects at a cost that grows as the number of subjects. A suspect's nearest neighbours
/// are then compared with it on fuller sketches. Among strangers, the correlation r of two sketches has a tail that falls as
/// (1 - r^2)^(d/2), with d found from the typical r. So the step in the logarithm of that tail from one neighbour to the next,
/// the surprise, is about exponential with mean 1, however alike the subjects are in general.
/// </remarks>
internal sealed class NearDuplicates
{
    private const int FewestSubjects = 12;
    private const int SampleSize = 192;

    /// <summary>More subjects than this that are alike are a site, not a person.</summary>
    private const int MostScans = 12;
    private const int NeighboursCompared = 2 * MostScans;
    private const int MostSuspects = 240;

    /// <summary>The search ends after this many suspects in a row that were nothing.</summary>
    private const int Patience = 16;

    /// <summary>Beyond the logarithm of the count of subjects. Simulated strangers have come to 24, by chance.</summary>
    private const double SureSurprise = 28;

    /// <summary>Under 1% of strangers reach this, so it counts where many subjects do.</summary>
    private const double LikelySurprise = 7;

    /// <summary>Two halves of a real scan keep three quarters of their likeness or more, and strangers under half.</summary>
    private const double PersonalShare = 0.6;

    private readonly int _subjects;
    private readonly Sketcher _fine;
    private readonly SignIndex _signs;
    private readonly Dictionary<int, float[]> _sketches = [];
    private readonly Dictionary<int, Circle> _circles = [];
    private readonly int[] _scratch;
    private readonly double _dimension;

    private NearDuplicates(Sketcher fine, SignIndex signs, int[] sample, int subjects)
    {
        _subjects = subjects;
        _fine = fine;
        _signs = signs;
        _scratch = new int[subjects];
        _dimension = Dimension(sample);
    }

    /// <summary>Null if there are none. Subjects with one label of <paramref name="groups"/> may well be alike.</summary>
    public static string? Warning(
        TensorStack stack, IReadOnlyList<string> ids, IReadOnlyList<int>? groups, int threads, CancellationToken cancellation)
    {
        List<int[]> sets = Find(stack, groups, threads, cancellation);
        if (sets.Count == 0)
        {
            return null;
        }

        IEnumerable<string> named = sets.Select(set => $"({Wording.List(set.Select(subject => ids[subject]), 4)})");
        return $"The matrices of at least {sets.Sum(set => set.Length)} subjects are far more alike than any others: "
            + $"{Wording.List(named)}. Copies, repeated scans or twins in different folds make held-out scores too good. "
            + "Remove copies, and give --groups a column that names each person or family.";
    }

    /// <summary>Sets of subjects that are alike, the surest first. With many such sets, not all of them.</summary>
    public static List<int[]> Find(TensorStack stack, IReadOnlyList<int>? groups, int threads, CancellationToken cancellation)
    {
        int subjects = stack.Subjects;
        if (subjects < FewestSubjects)
        {
            return [];
        }

        using PackedStorage.Lease lease = stack.Storage.Acquire();
        int[] everyone = [.. Enumerable.Range(0, subjects)];
        int[] labels = [.. groups ?? everyone];
        new SeededRandom(0).Shuffle<int>(everyone);
        int[] sample = everyone[..Math.Min(subjects, SampleSize)];
        var fine = new Sketcher(stack, sample, entries: 2048, directions: 8);
        if (fine.Information < 40 + (4 * Math.Log(subjects)))
        {
            return [];
        }

        // A large study can afford few entries a subject, and has many pairs of which to find some.
        int entries = stack.Layout.Length < 2048 ? 128 : 256;
        Sketcher coarse = subjects <= 1000 ? fine : new Sketcher(stack, sample, entries, directions: 3);
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        return new NearDuplicates(fine, new SignIndex(coarse, labels, parallel), sample, subjects).Search(cancellation);
    }

    private List<int[]> Search(CancellationToken cancellation)
    {
        var found = new List<Circle>();
        var taken = new HashSet<int>();
        int misses = 0;
        foreach (int suspect in _signs.Suspects(MostSuspects))
        {
            cancellation.ThrowIfCancellationRequested();
            if (misses == Patience || taken.Contains(suspect))
            {
                continue;
            }

            Circle circle = MutualCircle(suspect);
            if (circle.Surprise < LikelySurprise || taken.Overlaps(circle.Members))
            {
                misses++;
                continue;
            }

            misses = 0;
            found.Add(circle);
            taken.UnionWith(circle.Members);
        }

        bool areMany = found.Count >= 5 && taken.Count >= _subjects / 12;
        double least = areMany ? LikelySurprise : SureSurprise + Math.Log(_subjects);
        return [.. found.Where(circle => circle.Surprise >= least).OrderByDescending(circle => circle.Surprise)
            .Select(circle => circle.Members.Order().ToArray())];
    }

    /// <summary>A subject's circle, which is only as surprising as its nearest member finds it too.</summary>
    private Circle MutualCircle(int subject)
    {
        Circle own = CircleOf(subject);
        if (own.Surprise < LikelySurprise || own.Members.Length > MostScans)
        {
            return own;
        }

        Circle partner = CircleOf(own.Members[1]);
        bool holds = partner.Members.Contains(subject) && IsPersonal(own);
        return own with { Surprise = holds ? Math.Min(own.Surprise, partner.Surprise) : 0 };
    }

    /// <summary>
    /// Whether the likeness outlasts the removal of all that the further neighbours share in it. Strangers who are both
    /// extreme in one way, such as a strong global signal, have neighbours who are so too, and lose most of it.
    /// </summary>
    private bool IsPersonal(Circle circle)
    {
        var shared = new List<float[]>();
        foreach (int neighbour in circle.Beyond.Take(_fine.Entries / 4))
        {
            shared.Add(Sketcher.Remainder(SketchOf(neighbour), CollectionsMarshal.AsSpan(shared)));
        }

        float[] one = Sketcher.Remainder(SketchOf(circle.Members[0]), CollectionsMarshal.AsSpan(shared));
        float[] other = Sketcher.Remainder(SketchOf(circle.Members[1]), CollectionsMarshal.AsSpan(shared));
        return Sketcher.Dot(one, other) >= PersonalShare * Correlation(circle.Members[0], circle.Members[1]);
    }

    /// <summary>The subject, and its neighbours up to the largest step in their likeness to it.</summary>
    private Circle CircleOf(int subject)
    {
        if (_circles.TryGetValue(subject, out Circle? known))
        {
            return known;
        }

        int[] neighbours = _signs.Neighbours(subject, NeighboursCompared, _scratch);
        double[] unlikeness = new double[neighbours.Length];
        for (int i = 0; i < neighbours.Length; i++)
        {
            double correlation = Math.Max(0, Correlation(subject, neighbours[i]));
            unlikeness[i] = Math.Max(1 - (correlation * correlation), 1e-5);
        }

        Array.Sort(unlikeness, neighbours);
        var circle = new Circle([subject], 0);
        for (int size = 1; size < Math.Min(neighbours.Length, Math.Min(MostScans, _subjects / 3)); size++)
        {
            double surprise = (_dimension - 1) / 2 * Math.Log(unlikeness[size] / unlikeness[size - 1]);
            if (surprise > circle.Surprise)
            {
                circle = new Circle([subject, .. neighbours[..size]], surprise) { Beyond = neighbours[size..] };
            }
        }

        // One matrix that was copied many times over shows no step.
        if (neighbours.Length > MostScans && unlikeness[MostScans - 1] <= 1e-5 && _dimension > 5)
        {
            circle = new Circle([subject, .. neighbours[..unlikeness.AsSpan().Count(1e-5)]], double.PositiveInfinity);
        }

        _circles[subject] = circle;
        return circle;
    }

    /// <summary>In how many independent ways strangers differ. The median is not moved by pairs that are alike.</summary>
    private double Dimension(int[] sample)
    {
        const double MedianOfChiSquared = 0.455;
        const int Partners = 4;
        double[] squares = new double[sample.Length * Partners];
        for (int i = 0; i < squares.Length; i++)
        {
            int one = i / Partners;
            double correlation = Correlation(sample[one], sample[(one + 1 + (i % Partners)) % sample.Length]);
            squares[i] = correlation * correlation;
        }

        Array.Sort(squares);
        return Math.Min(MedianOfChiSquared / squares[squares.Length / 2], _fine.Entries);
    }

    private double Correlation(int one, int other) => Sketcher.Dot(SketchOf(one), SketchOf(other));

    private float[] SketchOf(int subject)
    {
        if (!_sketches.TryGetValue(subject, out float[]? sketch))
        {
            sketch = new float[_fine.Length];
            _fine.Sketch(subject, sketch);
            Sketcher.Normalise(sketch);
            _sketches[subject] = sketch;
        }

        return sketch;
    }

    private sealed record Circle(int[] Members, double Surprise)
    {
        /// <summary>The neighbours who are no members, the nearest first.</summary>
        public int[] Beyond { get; init; } = [];
    }
}
