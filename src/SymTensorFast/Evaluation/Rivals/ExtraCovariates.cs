namespace SymTensorFast.Evaluation;

/// <summary>Lets summaries of the matrices enter an ordinary regression.</summary>
internal static class ExtraCovariates
{
    /// <summary>The same subjects, which have no confounds, with some columns after their covariates.</summary>
    public static Dataset Append(Dataset data, double[][] columns)
    {
        int before = data.CovariateCount;
        int width = before + columns.Length;
        double[] covariates = new double[data.Subjects * width];
        for (int subject = 0; subject < data.Subjects; subject++)
        {
            Array.Copy(data.Covariates, subject * before, covariates, subject * width, before);
            for (int column = 0; column < columns.Length; column++)
            {
                covariates[(subject * width) + before + column] = columns[column][subject];
            }
        }

        IEnumerable<string> added = columns.Select((_, index) => InvariantText.Of($"score {index + 1}"));
        return data.With(covariates: covariates, names: [.. data.CovariateNames, .. added]);
    }
}
