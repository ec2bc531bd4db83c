using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Solvers;

namespace SymTensorFast.Starts;

/// <summary>Finds directions in which a zero component could grow, dense and sparse.</summary>
internal static class ComponentSearch
{
    /// <summary>The curvature only ranks and scales the candidates, so a few hundred subjects are enough.</summary>
    private const int MostPanels = 12;

    /// <summary>Under a limit on size, a larger seed is mostly noise, and exchanges let a small one grow.</summary>
    private const int MostSeedRegions = 13;

    /// <summary>The candidates last as long as the open scope of the arena.</summary>
    public static Span<Candidate> Find(ModelObjective objective, Iterate iterate, Arena arena, int? mostRegions = null)
    {
        Form form = objective.Form;
        int levels = 1 + (int)Math.Max(0, Math.Log(2.0 / form.Layout.Dimensions.Max(), Candidate.SupportRatio));
        Span<Candidate> candidates = form.Directions(iterate, levels, arena);
        if (mostRegions is { } most)
        {
            int regions = form.Layout.Dimensions[0];
            int leastZeros = regions - Math.Clamp(most, 2, MostSeedRegions);
            double[] whitener = objective.Loss.Problem.Sample!.Panels.Whitener;
            Candidate[] all = [.. candidates, .. form.WhitenedDirections(iterate, levels, whitener, arena)];
            candidates = Array.FindAll(all, candidate => candidate.Vector.Span[..regions].Count(0) >= leastZeros);
        }

        using Arena.Scope scope = arena.Open();
        IPanelFeatures features = form.FeaturesOf(candidates, arena);
        FeatureRows rows = objective.Sample.Rows(features, iterate.Linear.Curvatures, MostPanels, arena);
        int kept = 0;
        for (int i = 0; i < candidates.Length; i++)
        {
            // The loss is at least 0, so a sample that shows less curvature than this has missed some.
            double least = candidates[i].Descent * candidates[i].Descent / (2 * iterate.Smooth);
            double curvature = Math.Max((rows.Squares(i) * objective.Sample.Unit) + objective.Ridge, least);
            if (curvature > 0 && double.IsFinite(curvature))
            {
                candidates[kept++] = candidates[i] with { Curvature = curvature };
            }
        }

        return candidates[..kept];
    }
}
