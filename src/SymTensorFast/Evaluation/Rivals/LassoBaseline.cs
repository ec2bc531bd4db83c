using System.Numerics.Tensors;
using SymTensorFast.Execution;

namespace SymTensorFast.Evaluation;

/// <summary>
/// The lasso on standardised edges, as glmnet defines it. The folds that tune it go down one path of penalties together,
/// so that each pass over the matrices screens the edges for all of them.
/// </summary>
internal sealed class LassoBaseline(EdgeTable table, Family family, Worker worker)
{
    /// <summary>The path ends here, since a step costs the square of the edges.</summary>
    public const int MostEdges = 2500;

    private const int ManyEdges = 200;
    private const int MostPenalties = 45;
    private const double LeastGain = 1e-3;
    private const double PenaltyRatio = 0.85;

    /// <summary>Folds are used until they hold out this many subjects. More would hardly move the choice.</summary>
    private const int EnoughHeldOut = 2500;

    /// <summary>Edges whose gradient is this near the penalty are likely to be needed.</summary>
    private const double Screen = 0.9;

    /// <summary>The violation of optimality that a fold may keep, as a share of the penalty.</summary>
    private const double FoldTolerance = 0.03;
    private const double FinalTolerance = 2e-3;

    private readonly EdgeColumns _columns = new(table, worker.Arena);

    /// <summary>Chooses the penalty on some folds of the table's subjects, fits them all, and predicts others.</summary>
    public FoldPrediction Learn(IEnumerable<(int[] Training, int[] HeldOut)> folds, Dataset heldOut)
    {
        (double penalty, SparseEdges[] start) = Tune(Enough(folds));
        return Predict(Fit(penalty, start), heldOut);
    }

    public FoldPrediction Predict(LassoFit fit, Dataset heldOut)
    {
        SparseEdges[] chosen = fit.Chosen;
        double[][] terms = Array.ConvertAll(chosen, own => table.Combine(heldOut, own.Edges, PerUnit(own)));
        return new(fit.Covariates.Predict(Confounds.Without(heldOut), terms, worker), EdgeCount.Of(table.Layout, chosen));
    }

    /// <summary>All subjects at one penalty. An infinite one leaves the covariates alone.</summary>
    public LassoFit Fit(double penalty, SparseEdges[] start)
    {
        var fit = new LassoFit(table, _columns, [.. Enumerable.Range(0, table.Data.Subjects)], family, worker);
        if (start.Length > 0)
        {
            fit.StartFrom(start, worker);
        }

        if (double.IsFinite(penalty))
        {
            ScreenEdges([fit]);
            Solve([fit], penalty, FinalTolerance);
        }

        return fit;
    }

    /// <summary>The coefficients of the edges in their own units.</summary>
    private double[] PerUnit(SparseEdges chosen) =>
        [.. chosen.Edges.Zip(chosen.Coefficients, (edge, coefficient) => coefficient * table.Scales[edge])];

    private static List<(int[] Training, int[] HeldOut)> Enough(IEnumerable<(int[] Training, int[] HeldOut)> folds)
    {
        List<(int[] Training, int[] HeldOut)> used = [];
        foreach ((int[] Training, int[] HeldOut) fold in folds)
        {
            used.Add(fold);
            if (used.Sum(one => one.HeldOut.Length) >= EnoughHeldOut)
            {
                break;
            }
        }

        return used;
    }

    /// <summary>The penalty with the least held-out deviance, and the first fold's coefficients there.</summary>
    private (double Penalty, SparseEdges[] Start) Tune(List<(int[] Training, int[] HeldOut)> folds)
    {
        LassoFit[] fits = [.. folds.Select(fold => new LassoFit(table, _columns, fold.Training, family, worker))];
        Dataset[] heldOut = [.. folds.Select(fold => Confounds.Without(table.Data).Select(fold.HeldOut))];
        ScreenEdges(fits);
        double penalty = fits.SelectMany(fit => fit.Gradients).Max(own => Math.Abs(TensorPrimitives.MaxMagnitude<double>(own)));
        (double Penalty, SparseEdges[] Start) best = (double.PositiveInfinity, []);
        double leastError = Error();
        int misses = 0;
        for (int step = 0; step < MostPenalties && penalty > 0; step++)
        {
            penalty *= PenaltyRatio;
            Solve(fits, penalty, FoldTolerance);
            double error = Error();
            misses = error < (1 - LeastGain) * leastError ? 0 : misses + 1;
            if (error < leastError)
            {
                best = (penalty, fits[0].Chosen);
                leastError = error;
            }

            // The curve may be flat before it falls, so it gets more time while steps are cheap.
            int edges = fits[0].Chosen.Max(own => own.Edges.Length);
            int patience = edges > ManyEdges ? 2 : 6;
            if (misses >= patience || edges > MostEdges)
            {
                break;
            }
        }

        return best;

        double Error() => fits.Index().Sum(fold =>
        {
            int[] subjects = folds[fold.Index].HeldOut;
            double share = subjects.Sum(subject => table.Weights[subject]);
            return share * fold.Item.Covariates.Error(heldOut[fold.Index], fold.Item.TermsOf(subjects), worker);
        });
    }

    private void Solve(LassoFit[] fits, double penalty, double tolerance)
    {
        while (fits.Length > 0)
        {
            Array.ForEach(fits, fit => fit.Recruit(Screen * penalty));
            _columns.Load(fits.SelectMany(fit => fit.WorkingSet), worker);
            worker.For(fits.Length, (fold, lane) => fits[fold].Solve(penalty, tolerance * penalty, lane));
            ScreenEdges(fits);
            fits = Array.FindAll(fits, fit => fit.LacksEdges((1 + tolerance) * penalty));
        }
    }

    private void ScreenEdges(LassoFit[] fits)
    {
        double[][] gradients = table.Gradients(fits.SelectMany(fit => fit.Scores), worker);
        foreach ((LassoFit fit, double[][] own) in fits.Zip(gradients.Chunk(gradients.Length / fits.Length)))
        {
            fit.Gradients = own;
        }
    }
}
