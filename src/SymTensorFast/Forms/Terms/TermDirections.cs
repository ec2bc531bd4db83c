using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Solvers;

namespace SymTensorFast.Forms.Terms;

/// <summary>Finds the leading terms of an iterate's gradient, dense and sparse, and plants them where factors are zero.</summary>
internal sealed class TermDirections(TermForm form)
{
    private const int DenseSteps = 24;
    private const int SparseSteps = 5;

    private readonly Factorisation _shape = form.Shape;
    private readonly PowerIteration _power = new(form.Shape);
    private readonly TermFeatures _features = new(form.Layout);

    public IPanelFeatures FeaturesOf(ReadOnlySpan<Candidate> candidates, Arena arena)
    {
        Span<double> pattern = arena.TakeDirty<double>(_shape.Stride(0));
        _features.Reset(candidates.Length, checked(candidates.Length * pattern.Length), arena);
        foreach (Candidate candidate in candidates)
        {
            pattern.Clear();
            _power.Product(candidate.Vector).AddOuter(1, pattern, axis: 1);
            _features.AddPattern(pattern, 1, 1, pattern.Length);
            _features.Add(0);
        }

        return _features;
    }

    /// <summary>Candidates from two starts, at some falling supports.</summary>
    public Span<Candidate> Find(Iterate iterate, int levels, Arena arena)
    {
        Span<Candidate> candidates = arena.TakeDirty<Candidate>(2 * levels);
        Buffer<double> kept = arena.TakeDirty<double>(2 * levels * _power.Length);
        using Arena.Scope scope = arena.Open();
        Span<double> descent = arena.TakeDirty<double>(iterate.Gradient.Length);
        Span<double> vectors = arena.TakeDirty<double>(_power.Length);
        TensorPrimitives.Negate(iterate.Gradient, descent);
        double radius = _power.StartFromUnfoldings(descent, vectors, arena);
        Span<double> lead = _power.Vector(vectors, 0);
        Span<double> firstLead = arena.TakeDirty<double>(lead.Length);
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
                    _power.Step(descent, shift, Math.Pow(Candidate.SupportRatio, level), vectors, arena);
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
        for (int axis = _shape.FirstAxis; axis < offsets.Length; axis++)
        {
            Span<double> vector = _power.Vector(candidate.Vector, axis);
            Span<double> factor = iterate.Parameters.Span.Slice(offsets[axis], vector.Length);
            if (!_shape.HasCore || axis == 0 || !factor.ContainsAnyExcept(0))
            {
                double scale = _shape.IsSymmetric ? candidate.Norm : each / TensorPrimitives.SumOfMagnitudes<double>(vector);
                TensorPrimitives.Multiply(vector, scale, factor);
            }
        }

        // Without parameters along axis 0, the sign is all that is left of its vector.
        double lead = _shape.FirstAxis > 0 ? candidate.Vector[0] : 1;
        iterate.Signs[term] = candidate.Sign * (_shape.HasWeights ? 1 / candidate.Norm : lead);
    }

    private Candidate Describe(Iterate iterate, ReadOnlySpan<double> descent, Buffer<double> vectors, Arena arena)
    {
        int term = 0;
        int degree = _shape.HasCore ? 1 : 0;
        double gain = 1;
        double lengths = 1;
        int firstSlot = 0;
        for (int axis = 1; axis <= _shape.Order; axis++)
        {
            Span<double> vector = _power.Vector(vectors, axis);
            double sharedNorm = 0;
            if (_shape.HasCore)
            {
                int rank = _shape.Ranks[axis - 1];
                (int index, sharedNorm) = ChooseFactor(iterate, firstSlot, rank, vector);
                term = (term * rank) + index;
                firstSlot += rank;
            }

            if (sharedNorm > 0)
            {
                gain *= sharedNorm;
            }
            else
            {
                degree++;
                lengths *= TensorPrimitives.SumOfMagnitudes<double>(vector);
            }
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
            ReadOnlySpan<double> factor = form.Factor(iterate, firstSlot + index);
            double norm = TensorPrimitives.Norm(factor);
            double cosine = Math.Abs(TensorPrimitives.Dot(factor, vector)) / norm;
            if (norm == 0)
            {
                return (index, 0);
            }

            best = cosine > best.Cosine ? (index, norm, cosine) : best;
        }

        TensorPrimitives.Divide(form.Factor(iterate, firstSlot + best.Index), best.Norm, vector);
        return (best.Index, best.Norm);
    }
}
