namespace SymTensorFast.IO;

/// <summary>Confirms a saved model's sub-networks on the subjects whose response is known, if they are new.</summary>
internal static class NewSubjectTest
{
    /// <summary>Null if there is no sub-network or no known response.</summary>
    public static ConfirmationResult? Run(SavedModel saved, Predictions predictions)
    {
        RegressionModel model = saved.Model;
        int[] known = [.. Enumerable.Range(0, predictions.Report.Ids.Count).Where(IsKnown)];
        if (known is [] || model.Method != Method.Symmetric || model.ScoreCount == 0)
        {
            return null;
        }

        if (saved.TrainingSubjects is not { } training)
        {
            return Untested("this model does not record its training subjects, so these may be among them. Fit it anew.");
        }

        // Ids recur from one study to another, so they decide only where the matrices cannot.
        int[] namesakes = Array.FindAll(known, subject => training.HasPerson(predictions.Report.People[subject]));
        int[] seen = predictions.IsTraining is { } isTraining ? Array.FindAll(known, subject => isTraining[subject]) : namesakes;
        if (seen is not [])
        {
            return Untested(
                $"the model was fitted to {Who(seen)} of these, and training subjects confirm nothing. "
                + "Give only new subjects, or set some aside with fit --confirm.");
        }

        try
        {
            ConfirmationResult result = Test(saved, predictions, known);
            return namesakes is [] ? result : result.WithWarning(
                $"The ids of {Who(namesakes)} were in training too, with other matrices. "
                + "If they are the same people, the p-values of the sub-networks confirm nothing.");
        }
        catch (InputException refusal)
        {
            // The predictions stand all the same.
            return ConfirmationResult.Untested(known.Length, $"No sub-network was tested. {refusal.Message}");
        }

        bool IsKnown(int subject) => Rows(predictions.Observed, model.Outputs, [subject]).All(value => !double.IsNaN(value));

        string Who(int[] subjects) =>
            $"{Wording.Count(subjects.Length, "subject")} ({Wording.List(subjects.Select(i => predictions.Report.Ids[i]))})";

        ConfirmationResult Untested(string why) => ConfirmationResult.Untested(known.Length, $"No sub-network was tested: {why}");
    }

    private static ConfirmationResult Test(SavedModel saved, Predictions predictions, int[] known)
    {
        RegressionModel model = saved.Model;
        double[] observed = Rows(predictions.Observed, model.Outputs, known);

        // The scores stand for the matrices, which are gone.
        using var blank = new SymmetricStack(known.Length, 1);
        var data = new Dataset(
            blank,
            saved.LogResponse ? Array.ConvertAll(observed, Math.Log) : observed,
            Rows(predictions.Covariates, model.CovariateCount, known),
            offset: Rows(predictions.Offset, predictions.Offset is [] ? 0 : 1, known),
            covariateNames: saved.CovariateNames,
            responses: model.Outputs)
        {
            HasIndicators = model.Family is Family.Multinomial or Family.Ordinal,
        };
        if (model.Family == Family.Cox)
        {
            data = data.WithEvents(Array.ConvertAll(known, subject => predictions.Events[subject]));
        }

        int[]? people = predictions.Report.SamePerson is { } same ? Array.ConvertAll(known, subject => same[subject]) : null;
        return Confirmation.TestScores(model, data, Rows(predictions.Scores, model.ScoreCount, known), people);
    }

    private static double[] Rows(IReadOnlyList<double> values, int width, int[] subjects) =>
        [.. subjects.SelectMany(subject => Enumerable.Range(subject * width, width)).Select(place => values[place])];
}
