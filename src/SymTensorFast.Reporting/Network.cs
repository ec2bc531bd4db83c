using System.Collections.Immutable;

namespace SymTensorFast.Reporting;

/// <summary>One factor of a model, as its non-zero entries, largest magnitude first.</summary>
/// <param name="Name">Its number, and its axis where each has a factor of its own.</param>
/// <param name="Weights">Its component's, one an output; none for a Tucker factor.</param>
/// <param name="Entries">Positions along the axis, with their values.</param>
/// <param name="HasRegions">Whether those positions are the named regions.</param>
internal sealed record Network(string Name, double[] Weights, (int Index, double Item)[] Entries, bool HasRegions)
{
    public static Network[] Of(RegressionModel model)
    {
        Network Make(int number, int? axis, double[] weights, ImmutableArray<double> factor) => new(
            axis is null ? $"{number + 1}" : $"{number + 1}, axis {axis + 1}",
            weights,
            [.. factor.Index().Where(entry => entry.Item != 0).OrderByDescending(entry => Math.Abs(entry.Item))],
            HasRegions: axis is null or 0 || model.Layout.IsSymmetric);

        return model switch
        {
            CpModel cp => [.. cp.Factors.SelectMany(
                (factors, r) => factors.Select((factor, axis) => Make(r, axis, [cp.Weights[r]], factor)))],
            TuckerModel tucker =>
                [.. tucker.Factors.SelectMany((factors, axis) => factors.Select((factor, r) => Make(r, axis, [], factor)))],
            _ => [.. ((SymmetricModel)model.LinearParts[0]).Factors.Select((factor, r) =>
                Make(r, null, [.. model.LinearParts.Select(part => ((SymmetricModel)part).Weights[r])], factor))],
        };
    }

    public string NameOf(int index, IReadOnlyList<string> regions) => HasRegions ? regions[index] : $"{index + 1}";
}
