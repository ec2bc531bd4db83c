using MathNet.Numerics.Statistics;
using SymTensorFast.Data;
using SymTensorFast.Execution;

namespace SymTensorFast.Recurrence;

/// <summary>What is compared of the models of two halves. The diagonal is left out: it is no edge.</summary>
/// <param name="Chosen">For each edge, whether any output has a coefficient for it.</param>
/// <param name="Pattern">The forward pattern on the edges, one output after another.</param>
/// <param name="Regions">Those that are in a sub-network.</param>
/// <param name="Converged">Whether the fit did.</param>
internal sealed record HalfModel(bool[] Chosen, double[] Pattern, int[] Regions, bool Converged)
{
    public static HalfModel Of(Dataset subjects, FitResult<RegressionModel> fit, Worker worker)
    {
        RegressionModel model = fit.Model;
        Layout layout = model.Layout;
        int[] edges = OffDiagonal(layout);
        bool[] chosen = new bool[edges.Length];
        foreach (TensorModel part in model.LinearParts)
        {
            double[] coefficients = new double[layout.Length];
            layout.Fold(part.ToCoefficients(), coefficients);
            for (int edge = 0; edge < edges.Length; edge++)
            {
                chosen[edge] |= coefficients[edges[edge]] != 0;
            }
        }

        double[][] patterns = ForwardPattern.Packed(new ScoredSubjects(subjects, model, worker), worker);
        double[] pattern = [.. patterns.SelectMany(own => Array.ConvertAll(edges, entry => own[entry]))];
        var first = (SymmetricModel)model.LinearParts[0];
        int[] regions = [.. Enumerable.Range(0, first.Regions).Where(region => first.Factors.Any(factor => factor[region] != 0))];
        return new HalfModel(chosen, pattern, regions, fit.Converged);
    }

    /// <summary>Cohen's kappa; 0 where chance alone would give full agreement.</summary>
    public double EdgeKappa(HalfModel other)
    {
        double own = Chosen.AsSpan().Count(true);
        double others = other.Chosen.AsSpan().Count(true);
        int shared = Chosen.Zip(other.Chosen).Count(pair => pair.First && pair.Second);
        double byChance = own * others / Chosen.Length;
        double possible = ((own + others) / 2) - byChance;
        return possible > 0 ? (shared - byChance) / possible : 0;
    }

    /// <summary>Pearson's; 0 where a pattern is flat.</summary>
    public double PatternCorrelation(HalfModel other)
    {
        double correlation = Correlation.Pearson(Pattern, other.Pattern);
        return double.IsFinite(correlation) ? correlation : 0;
    }

    /// <summary>The packed entries that involve more than one region.</summary>
    private static int[] OffDiagonal(Layout layout)
    {
        // An entry of the diagonal is the only kind that stands for itself alone.
        double[] multiples = new double[layout.Length];
        Array.Fill(multiples, 1);
        layout.Weigh(multiples);
        return [.. Enumerable.Range(0, layout.Length).Where(entry => multiples[entry] > 1)];
    }
}
