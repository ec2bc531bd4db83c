using System.Numerics.Tensors;
using SymTensorFast.Execution;

namespace SymTensorFast.Evaluation;

/// <summary>
/// The lasso of some of a table's subjects, by proximal Newton steps on a working set of edges. The covariates are
/// refitted after each step, so they are never penalised. Each output has edges of its own.
/// </summary>
internal sealed class LassoFit
{
    private const int MostSteps = 300;
    private const double ShortestStep = 1e-3;

    /// <summary>A new Gram matrix costs about one step for every so many edges.</summary>
    private const int EdgesPerStep = 24;

    private readonly EdgeTable _table;
    private readonly EdgeColumns _columns;
    private readonly int[] _subjects;
    private readonly double[] _covariates;
    private readonly WorkingEdges[] _outputs;

    /// <summary>For each output, what the edges add to the linear predictor of every subject of the table.</summary>
    private double[][] _terms;
    private int _staleSteps;

    public LassoFit(EdgeTable table, EdgeColumns columns, int[] subjects, Family family, Worker worker)
    {
        _table = table;
        _columns = columns;
        _subjects = subjects;
        Dataset data = Confounds.Without(table.Data);
        _covariates = data.Covariates;
        Covariates = new CovariateModel(data.Select(subjects), family, worker);
        _outputs = [.. Enumerable.Range(0, Covariates.Outputs).Select(_ => new WorkingEdges(columns))];
        _terms = Array.ConvertAll(_outputs, _ => new double[data.Subjects]);
    }

    public CovariateModel Covariates { get; }

    /// <summary>For each output, the gradient in every edge, as of the last pass over the matrices.</summary>
    public double[][] Gradients { get; set; } = [];

    /// <summary>For each output, one score a subject of the table; 0 for those of other folds.</summary>
    public double[][] Scores => Array.ConvertAll(Covariates.Scores, Spread);

    public IEnumerable<int> WorkingSet => _outputs.SelectMany(output => output.Edges);

    /// <summary>For each output, the coefficients of the table's predictors.</summary>
    public SparseEdges[] Chosen => Array.ConvertAll(_outputs, output => output.Chosen);

    /// <summary>For each output, what the edges add for some subjects of the table.</summary>
    public double[][] TermsOf(int[] subjects) => TermsOf(_terms, subjects);

    /// <summary>Before any step, moves to another fit's coefficients.</summary>
    public void StartFrom(SparseEdges[] start, Worker worker)
    {
        foreach ((WorkingEdges output, SparseEdges own) in _outputs.Zip(start))
        {
            output.AimAt(own);
        }

        _columns.Load(WorkingSet, worker);
        TryStep(penalty: 0, worker);
    }

    public void Recruit(double threshold)
    {
        foreach ((WorkingEdges output, double[] gradient) in _outputs.Zip(Gradients))
        {
            output.Recruit(gradient, threshold);
        }
    }

    /// <summary>Whether an edge outside the working set has a gradient beyond a threshold.</summary>
    public bool LacksEdges(double threshold) =>
        _outputs.Zip(Gradients).Any(pair => pair.First.Outside(pair.Second, threshold).Any());

    /// <summary>Minimises over the working set, until no violation of optimality passes the slack.</summary>
    public void Solve(double penalty, double slack, Worker worker)
    {
        for (int step = 0; step < MostSteps; step++)
        {
            worker.Cancellation.ThrowIfCancellationRequested();
            double violation = _outputs.Zip(Scores).Max(pair => pair.First.Measure(pair.Second, penalty, worker.Arena));
            if (violation <= slack)
            {
                return;
            }

            // A first step is needed whatever the curvature; further ones are the price of an old Gram matrix.
            _staleSteps += step > 0 ? 1 : 0;
            Plan(penalty, slack / 2, worker);
            if (!TryStep(penalty, worker))
            {
                return;
            }
        }
    }

    private static double[][] TermsOf(double[][] terms, int[] subjects) =>
        Array.ConvertAll(terms, own => Array.ConvertAll(subjects, subject => own[subject]));

    private void Plan(double penalty, double slack, Worker worker)
    {
        int largest = _outputs.Max(output => output.Edges.Count);
        bool renew = !Covariates.IsQuadratic && _staleSteps > largest / EdgesPerStep;
        _staleSteps = renew ? 0 : _staleSteps;
        foreach ((int index, WorkingEdges output) in _outputs.Index())
        {
            double[] curvatures = Spread(Covariates.Curvatures[index]);
            if (renew || output.Gram is null)
            {
                output.Gram = new EdgeGram(_columns, _covariates, curvatures);
            }

            output.Plan(penalty, curvatures.Sum(), slack, worker.Arena);
        }
    }

    /// <summary>Takes as much of the planned step as lowers the objective.</summary>
    private bool TryStep(double penalty, Worker worker)
    {
        double[][] changes = Array.ConvertAll(_terms, own => new double[own.Length]);
        double[][] trial = Array.ConvertAll(_terms, own => new double[own.Length]);
        foreach ((WorkingEdges output, double[] change) in _outputs.Zip(changes))
        {
            output.WriteChange(change, worker.Arena);
        }

        double before = Covariates.Loss + (penalty * _outputs.Sum(output => output.NormAfter(0)));
        for (double share = 1; share >= ShortestStep; share /= 2)
        {
            for (int output = 0; output < trial.Length; output++)
            {
                TensorPrimitives.MultiplyAdd(changes[output], share, _terms[output], trial[output]);
            }

            double limit = before - (penalty * _outputs.Sum(output => output.NormAfter(share)));
            if (Covariates.Refit(TermsOf(trial, _subjects), worker, limit))
            {
                Array.ForEach(_outputs, output => output.Move(share));
                _terms = trial;
                return true;
            }
        }

        return false;
    }

    private double[] Spread(double[] values)
    {
        double[] all = new double[_table.Data.Subjects];
        for (int k = 0; k < values.Length; k++)
        {
            all[_subjects[k]] = values[k];
        }

        return all;
    }
}
