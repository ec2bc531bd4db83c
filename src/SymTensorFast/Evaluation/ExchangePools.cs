namespace SymTensorFast.Evaluation;

/// <summary>Which subjects may trade responses without changing how responses are tied together within groups.</summary>
internal sealed class ExchangePools
{
    /// <param name="groups">The members of each group; a subject without a group is one of its own.</param>
    /// <param name="response">One value a subject.</param>
    public ExchangePools(int[][] groups, double[] response)
    {
        OneValueEach = groups.All(group => group.All(subject => response[subject] == response[group[0]]));
        if (OneValueEach)
        {
            Pools = [groups];
            return;
        }

        // Families and visits are many and small, and trade as wholes. Sites are few and large, and are shuffled within.
        Pools = [.. groups.GroupBy(group => group.Length).SelectMany(alike => alike.Count() >= alike.Key
            ? [[.. alike]]
            : alike.Select(group => Array.ConvertAll(group, subject => new[] { subject })))];
    }

    /// <summary>Whether every group has one response, as repeated scans do. Groups of any size may then trade it.</summary>
    public bool OneValueEach { get; }

    /// <summary>Each pool's units trade with one another. A unit is a list of subjects, and a subject is in one unit.</summary>
    public int[][][] Pools { get; }

    /// <summary>The logarithm of the number of ways to arrange the units.</summary>
    public double LogArrangements => Pools.Sum(pool => MathNet.Numerics.SpecialFunctions.FactorialLn(pool.Length));

    /// <summary>Trades the values of two units of a pool. With <see cref="OneValueEach"/>, the members of a unit share a value.</summary>
    public void Swap(double[] values, int[] first, int[] second)
    {
        if (!OneValueEach)
        {
            for (int k = 0; k < first.Length; k++)
            {
                (values[first[k]], values[second[k]]) = (values[second[k]], values[first[k]]);
            }

            return;
        }

        (double fromFirst, double fromSecond) = (values[first[0]], values[second[0]]);
        foreach (int subject in first)
        {
            values[subject] = fromSecond;
        }

        foreach (int subject in second)
        {
            values[subject] = fromFirst;
        }
    }

    /// <summary>With <see cref="OneValueEach"/>, each subject's value becomes its group's mean.</summary>
    public double[] Level(double[] values)
    {
        double[] levelled = [.. values];
        foreach (int[] group in OneValueEach ? Pools[0] : [])
        {
            double mean = group.Average(subject => values[subject]);
            Array.ForEach(group, subject => levelled[subject] = mean);
        }

        return levelled;
    }
}
