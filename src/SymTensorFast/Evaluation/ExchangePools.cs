namespace SymTensorFast.Evaluation;

/// <summary>Which subjects may trade responses without changing how responses are tied together within groups.</summary>
internal sealed class ExchangePools
{
    /// <param name="groups">The members of each group; a subject without a group is one of its own.</param>
    /// <param name="response">Row-major, one row a subject.</param>
    public ExchangePools(int[][] groups, double[] response)
    {
        Width = response.Length / groups.Sum(group => group.Length);
        OneValueEach = groups.All(group => group.All(subject => Row(response, subject).SequenceEqual(Row(response, group[0]))));
        if (OneValueEach)
        {
            Pools = [groups];
            return;
        }

        // Families and visits are many and small, and trade as wholes. Sites are few and large, and are shuffled within.
        List<int[][]> pools = [];
        foreach (IGrouping<int, int[]> alike in groups.GroupBy(group => group.Length))
        {
            if (alike.Count() >= alike.Key)
            {
                pools.Add([.. alike]);
                continue;
            }

            LargeGroups.AddRange(alike);
            pools.AddRange(alike.Select(group => Array.ConvertAll(group, subject => new[] { subject })));
        }

        Pools = [.. pools];
    }

    /// <summary>How many values a subject has.</summary>
    public int Width { get; }

    /// <summary>Whether every group has one response, as repeated scans do. Groups of any size may then trade it.</summary>
    public bool OneValueEach { get; }

    /// <summary>Each pool's units trade with one another. A unit is a list of subjects, and a subject is in one unit.</summary>
    public int[][][] Pools { get; }

    /// <summary>The groups whose members trade among themselves.</summary>
    public List<int[]> LargeGroups { get; } = [];

    /// <summary>
    /// Trades the values of two units of a pool. With <see cref="OneValueEach"/>, the members of a unit share a value.
    /// </summary>
    public void Swap(double[] values, int[] first, int[] second)
    {
        for (int output = 0; output < Width; output++)
        {
            for (int k = 0; k < (OneValueEach ? 1 : first.Length); k++)
            {
                ref double one = ref Row(values, first[k])[output];
                ref double other = ref Row(values, second[k])[output];
                (one, other) = (other, one);
            }
        }

        foreach (int[] unit in OneValueEach ? [first, second] : (ReadOnlySpan<int[]>)[])
        {
            foreach (int subject in unit)
            {
                Row(values, unit[0]).CopyTo(Row(values, subject));
            }
        }
    }

    /// <summary>With <see cref="OneValueEach"/>, each subject's value becomes its group's mean.</summary>
    public double[] Level(double[] values)
    {
        double[] levelled = [.. values];
        foreach (int[] group in OneValueEach ? Pools[0] : [])
        {
            WriteMeans(values, group, levelled);
        }

        return levelled;
    }

    /// <summary>Gives each member of a group the mean of their values.</summary>
    public void WriteMeans(double[] values, int[] group, double[] destination)
    {
        for (int output = 0; output < Width; output++)
        {
            double mean = group.Average(subject => Row(values, subject)[output]);
            Array.ForEach(group, subject => Row(destination, subject)[output] = mean);
        }
    }

    public Span<double> Row(double[] values, int subject) => values.AsSpan(subject * Width, Width);
}
