using System.Collections.Immutable;
using SymTensorFast.Models;
using SymTensorFast.Solvers;

namespace SymTensorFast.Forms.Terms;

/// <summary>Puts a factorisation in the form that models report: unit factors, and no zero ones.</summary>
internal static class TermModels
{
    public static RegressionModel Of(ModelBasics basics, double[] effects, TermForm form, Iterate iterate)
    {
        Factorisation shape = form.Shape;
        Dictionary<int, (double Length, ImmutableArray<double> Direction)> factors = shape.Slots.Index()
            .ToDictionary(slot => slot.Item.Offset, slot => Components.Normalise(form.Factor(iterate, slot.Index)));
        Term[] terms = [.. shape.Terms.Select((offsets, term) =>
        {
            double scale = offsets[1..].Aggregate(iterate.Signs[term], (product, offset) => product * factors[offset].Length);
            return new Term([.. form.Term(iterate, term)[0].ToArray().Select(lead => (scale * lead) + 0.0)], offsets[1..]);
        })];
        Term[] alive = [.. terms.Where(term => term.Size > 0).OrderByDescending(term => term.Size)];
        ImmutableArray<ImmutableArray<double>> Directions(IEnumerable<int> offsets) =>
            [.. offsets.Select(offset => factors[offset].Direction)];
        ImmutableArray<double> weights = [.. alive.Select(term => term.Weights[0])];
        if (shape.HasWeights)
        {
            return new JointModel(
                basics,
                [.. effects.Chunk(effects.Length / shape.Dimensions[0]).Select(own => Effects.Of(own))],
                [.. alive.Select(term => term.Weights)],
                Directions(alive.Select(term => term.Factors[0])));
        }

        if (!shape.HasCore)
        {
            return shape.IsSymmetric
                ? new SymmetricModel(basics, Effects.Of(effects), weights, Directions(alive.Select(term => term.Factors[0])))
                : new CpModel(
                    basics, Effects.Of(effects), weights, [.. alive.Select(term => Directions(term.Factors))],
                    shape.Method == Method.SymmetrizedCp);
        }

        int[][] used = [.. Enumerable.Range(0, shape.Order)
            .Select(mode => alive.Select(term => term.Factors[mode]).Distinct().Order().ToArray())];
        IEnumerable<Term> core =
            terms.Where(term => term.Factors.Index().All(factor => used[factor.Index].Contains(factor.Item)));
        return new TuckerModel(
            basics, Effects.Of(effects), [.. core.Select(term => term.Weights[0])], [.. used.Select(Directions)]);
    }

    /// <summary>One weight an output, and the offset of the factor along each axis.</summary>
    private sealed record Term(ImmutableArray<double> Weights, int[] Factors)
    {
        public double Size => Weights.Sum(weight => weight * weight);
    }
}
