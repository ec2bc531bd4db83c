namespace SymTensorFast.IO;

/// <summary>One subject's time series as a MATLAB cell with a vector a region, which is how CONN saves them.</summary>
internal static class CellSeries
{
    /// <summary>What CONN lists among the regions, but only regresses out.</summary>
    private static readonly string[] Nuisances =
        ["Grey Matter", "Gray Matter", "White Matter", "CSF", "realignment", "scrubbing", "QC_", "QA_", "Effect of "];

    public static bool AreColumns(NumericArray[] cell) => cell.Length > 1 && cell[0].Name.EndsWith('}')
        && Array.TrueForAll(cell, array => array is { IsVector: true, Count: > 3 } && array.Count == cell[0].Count);

    /// <summary>Null unless the file has CONN's data and names. It has derivatives too, in cells of the same shape.</summary>
    public static ArrayStack? OfConn(List<NumericArray[]> groups, List<Variable> variables)
    {
        NumericArray[]? data = groups.Find(group => group is [{ Name: "data{1}" }, _, ..]);
        bool isConn = data is not null && data.Any(array => array is { IsVector: true, Count: > 1 })
            && FileLabels.RegionNames(variables, data.Length) is not null;
        return isConn ? Of(data!, variables) : null;
    }

    public static ArrayStack Of(NumericArray[] cell, List<Variable> variables)
    {
        string[]? names = FileLabels.RegionNames(variables, cell.Length);
        int[] all = [.. Enumerable.Range(0, cell.Length)];
        int[] regions = Array.FindAll(all, index => names is null || !IsNuisance(names[index]));
        NumericArray[] columns = Array.ConvertAll(regions, index => cell[index]);
        long times = columns.Select(column => column.Count).FirstOrDefault(count => count > 0);
        NumericArray? odd = Array.Find(columns, column => column.Count > 0 && (!column.IsVector || column.Count != times));
        if (odd is not null || columns.Length < 2 || times < 2)
        {
            throw new ContentException(
                $"{(odd ?? cell[0]).Description} is not one series as long as the other regions'. Save one for each region.",
                InputProblem.SizeMismatch);
        }

        Limits.RequireSubjectValues(Math.Min(times, int.MaxValue) * columns.Length);
        string[]? labels = names is null ? null : RegionSet.Distinct(Array.ConvertAll(regions, index => names[index]));
        var shape = new GridShape((int)times, columns.Length, null, labels, TimeAxis: 0);
        NumericArray? weights = variables.OfType<NumericArray>()
            .FirstOrDefault(array => array.Name == "conditionweights{1}" && array.Count == times);
        IEnumerable<string> others = all.Except(regions).Select(index => Wording.Quote(names![index]));
        return new ArrayStack(1, _ => Join(columns, shape, weights?.ToArray()))
        {
            Warning = regions.Length < cell.Length ? $"Left out series that are not regions: {Wording.List(others)}." : null,
        };
    }

    private static bool IsNuisance(string name) =>
        Array.Exists(Nuisances, start => name.StartsWith(start, StringComparison.OrdinalIgnoreCase));

    /// <summary>A time point without weight lies outside the file's condition, and is censored.</summary>
    private static Grid Join(NumericArray[] columns, GridShape shape, double[]? weights)
    {
        var grid = new Grid(shape.Rows, shape.Columns) { Shape = shape };
        Span<double> series = grid.Values;
        series.Fill(double.NaN);
        for (int region = 0; region < columns.Length; region++)
        {
            double[] values = columns[region].ToArray();
            for (int time = 0; time < values.Length; time++)
            {
                if (weights is null || weights[time] > 0)
                {
                    series[(time * columns.Length) + region] = values[time];
                }
            }
        }

        return grid;
    }
}
