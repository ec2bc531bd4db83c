using System.Numerics.Tensors;
using SymTensorFast.Curvature;
using SymTensorFast.Execution;
using SymTensorFast.Solvers;

namespace SymTensorFast.Terms;

/// <summary>Finds the leading terms of an iterate's gradient, dense and sparse, and plants them where factors are zero.</summary>
internal sealed class TermSearch(TermObjective objective, SampledCurvature curvature) : IComponentSearch
{
    private const int DenseSteps = 24;
    private const int SparseSteps = 5;

    private readonly Factorisation _shape = objective.Shape;
    private readonly PowerIteration _power = new(objective.Shape);
    private readonly TermFeatures _features = new(objective.Loss.Training.Layout);

    public Span<Candidate> Find(Iterate iterate, Arena arena)
    {
        int levels = 1 + (int)Math.Max(0, Math.Log(2.0 / _shape.Dimensions[1..].Max(), ComponentSearch.SupportRatio));
        Span<Candidate> candidates = Directions(iterate, levels, arena);
        using Arena.Scope scope = arena.Open();
        Span<double> pattern = arena.TakeDirty<double>(_shape.Stride(0));
        _features.Reset(candidates.Length, checked(candidates.Length * pattern.Length), arena);
        foreach (Candidate candidate in candidates)
        {
            pattern.Clear();
            _power.Product(candidate.Vector).AddOuter(1, pattern, axis: 1);
            _features.AddPattern(pattern, 1, 1, pattern.Length);
            _features.Add(0);
        }

        return ComponentSearch.WithCurvature(candidates, _features, curvature, objective.Ridge, iterate, arena);
    }

    /// <summary>
    /// Candidates from two starts, at some falling supports. Their curvature is 1, as in a least squares approximation.
    /// </summary>
    public Span<Candidate> Directions(Iterate iterate, int levels, Arena arena)
    {
        Span<Candidate> candidates = arena.TakeDirty<Candidate>(2 * levels);
        Buffer<double> kept = arena.TakeDirty<double>(2 * levels * _power.Length);
        using Arena.Scope scope = arena.Open();
        Span<double> descent = arena.TakeDirty<double>(iterate.Gradient.Length), vectors = arena.TakeDirty<double>(_power.Length);
        TensorPrimitives.Negate(iterate.Gradient, descent);
        double radius = _power.StartFromUnfoldings(descent, vectors, arena);
        Span<double> lead = _power.Vector(vectors, 0), firstLead = arena.TakeDirty<double>(lead.Length);
        TensorPrimitives.Multiply(lead, _power.Value(descent, vectors, arena) < 0 ? -1 : 1, firstLead);
        int count = 0;
        for (int start = 0; start < 2 && radius > 0; start++)
        {
            // At an even order no symmetric term can change its sign, so the second start takes the other one.
            TensorPrimitives.Multiply(firstLead, start == 0 ? 1 : -1, lead);
            for (int level = 0; level < levels; level++)
            {
                for (int step = 0; step < (level == 0 ? DenseSteps : SparseSteps); step++)
                {
                    double shift = radius * (start == 1 && level == 0 ? 1 : 0.3) / (_shape.Order - 1);
                    _power.Step(descent, shift, Math.Pow(ComponentSearch.SupportRatio, level), vectors, arena);
                }

                vectors.CopyTo(kept.Row(count, _power.Length));
                candidates[count] = Describe(iterate, descent, kept.Slice(count * _power.Length, _power.Length), arena);
                count += candidates[count].Descent > 0 ? 1 : 0;
            }

            _power.StartAtRandom(vectors);
        }

        return candidates[..count];
    }

    public void Plant(Candidate candidate, Iterate iterate, int component)
    {
        int term = _shape.HasCore ? candidate.Term : component;
        int[] offsets = _shape.Terms[term];

        // The penalty is least when every new factor has the same L1 norm.
        double each = candidate.Norm * candidate.Length / (_shape.IsSymmetric ? 1 : candidate.Degree);
        for (int axis = offsets[0] < 0 ? 1 : 0; axis < offsets.Length; axis++)
        {
            Span<double> vector = _power.Vector(candidate.Vector, axis);
            Span<double> factor = iterate.Parameters.Span.Slice(offsets[axis], vector.Length);
            if (!_shape.HasCore || axis == 0 || !factor.ContainsAnyExcept(0))
            {
                double scale = _shape.IsSymmetric ? candidate.Norm : each / TensorPrimitives.SumOfMagnitudes<double>(vector);
                TensorPrimitives.Multiply(vector, scale, factor);
            }
        }

        iterate.Signs[term] =
            candidate.Sign * (_shape.HasWeights ? 1 / candidate.Norm : offsets[0] < 0 ? candidate.Vector[0] : 1);
    }

    private Candidate Describe(Iterate iterate, ReadOnlySpan<double> descent, Buffer<double> vectors, Arena arena)
    {
        (int term, int degree, double gain, double lengths) = (0, _shape.HasCore ? 1 : 0, 1, 1);
        for (int axis = 1, first = 0; axis <= _shape.Order; first += _shape.Ranks[axis++ - 1])
        {
            Span<double> vector = _power.Vector(vectors, axis);
            (int index, double norm) = _shape.HasCore ? ChooseFactor(iterate, first, _shape.Ranks[axis - 1], vector) : (0, 0);
            term = _shape.HasCore ? (term * _shape.Ranks[axis - 1]) + index : 0;
            (degree, gain) = norm > 0 ? (degree, gain * norm) : (degree + 1, gain);
            lengths *= norm > 0 ? 1 : TensorPrimitives.SumOfMagnitudes<double>(vector);
        }

        double value = _power.Value(descent, vectors, arena);
        return new Candidate(vectors, value < 0 ? -1 : 1, Math.Abs(value), 1)
        {
            Term = term,
            Degree = degree,
            Gain = gain,
            Length = Math.Pow(lengths, 1.0 / degree) * (_shape.IsSymmetric ? 1 : degree),
        };
    }

    /// <summary>
    /// A Tucker term takes a mode's first zero factor. If there is none, the vector becomes the nearest factor's direction.
    /// </summary>
    private (int Index, double Norm) ChooseFactor(Iterate iterate, int firstSlot, int rank, Span<double> vector)
    {
        (int Index, double Norm, double Cosine) best = (0, 0, -1);
        for (int index = 0; index < rank; index++)
        {
            ReadOnlySpan<double> factor = objective.Factor(iterate, firstSlot + index);
            double norm = TensorPrimitives.Norm(factor), cosine = Math.Abs(TensorPrimitives.Dot(factor, vector)) / norm;
            if (norm == 0)
            {
                return (index, 0);
            }

            best = cosine > best.Cosine ? (index, norm, cosine) : best;
        }

        TensorPrimitives.Divide(objective.Factor(iterate, firstSlot + best.Index), best.Norm, vector);
        return (best.Index, best.Norm);
    }
}
