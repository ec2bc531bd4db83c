using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Measures;

namespace SymTensorFast.Problems;

/// <summary>
/// An intercept and one effect a covariate for each output, as users give them; and the family's own parameters.
/// </summary>
internal sealed record FittedEffects(double[] Linear, double[] Own)
{
    /// <summary>Thresholds leave the intercept undetermined, so they take it over.</summary>
    public FittedEffects Identified() => Own is [] ? this : new([0, .. Linear[1..]], [.. Own.Select(own => own - Linear[0])]);
}

/// <summary>
/// Some subjects, ready to fit, with all that is learnt from them before a fit starts. A fold is one of these with subjects
/// held out. Threads may share one.
/// </summary>
internal sealed record TrainingProblem : IDisposable
{
    /// <summary>The side that does not involve the matrices, with the covariates-only fit.</summary>
    public TrainingProblem(Dataset data, Likelihood likelihood, Arena arena)
    {
        Data = data;
        Stack = data.Matrices;
        Likelihood = likelihood;
        Observed = likelihood.Observe(data, data.WeightShares());
        Offset = data.Offset ?? new double[data.Subjects];
        Basis = new CovariateBasis(data.Covariates, Weights, ..^data.ConfoundCount);
        Confounds = new CovariateBasis(data.Covariates, Weights, ^data.ConfoundCount..);
        Columns = [.. Basis.Columns, .. Confounds.Columns.Skip(1)];
        Means = [.. Enumerable.Range(0, Outputs).Select(k => TensorPrimitives.Dot<double>(Weights, data.ResponseColumn(k)))];
        WorkingWeight = likelihood.WorkingWeight(Observed, Means);
        ProblemChecks.RequireVariation(this);

        using Arena.Scope scope = arena.Open();
        NullOwn = likelihood.OwnParameters(Observed);
        NullEffects = new double[Outputs * Basis.Count];
        LinearState state = NullState(arena);
        for (int output = 0; output < Outputs; output++)
        {
            double intercept = likelihood.Link(Means[output]) - TensorPrimitives.Dot<double>(Weights, Offset);
            state.Effects[output * Basis.Count] = intercept;
            TensorPrimitives.Add(Offset, intercept, state.Predictors.Row(output, Subjects));
        }

        NullLoss = CovariateFit.Solve(this, state, arena.TakeDirty<double>(Response.Length), arena).Loss;
        state.Effects.Span.CopyTo(NullEffects);
        state.Own.Span.CopyTo(NullOwn);
    }

    /// <summary>The subjects as given, less any of weight 0, with the response coded.</summary>
    public Dataset Data { get; }

    /// <summary>The matrices that are fitted: those of <see cref="Data"/>, their tangents or a copy.</summary>
    public TensorStack Stack { get; init; }

    public Moments Moments { get; init; } = Moments.None;

    /// <summary>What made <see cref="Stack"/> from the matrices as given, if anything. This object then owns the stack.</summary>
    public TangentSpace? Tangent { get; init; }

    /// <summary>A fold's other subjects, with their matrices in the form of <see cref="Stack"/>.</summary>
    public Dataset? HeldOut { get; init; }

    /// <summary>The subjects that curvature is taken from.</summary>
    public PanelView? Sample { get; init; }

    /// <summary>
    /// If there are panels of all the subjects, passes read them in place of the stack, and the moments are theirs.
    /// </summary>
    public PanelView? Rounded { get; init; }

    /// <summary>The same for <see cref="HeldOut"/>.</summary>
    public PanelView? RoundedHeldOut { get; init; }

    /// <summary>If there is one, the loss no longer reads the subjects.</summary>
    public GramMatrix? Gram { get; init; }

    /// <summary>For each subject that the user gave, whether it is in <see cref="Data"/>.</summary>
    public bool[] IsKept { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public Likelihood Likelihood { get; }

    public Observations Observed { get; }

    public double[] Offset { get; }

    public CovariateBasis Basis { get; }

    public CovariateBasis Confounds { get; }

    /// <summary>What is regressed out of the matrices: the basis, and then the confounds, which have no effects.</summary>
    public double[][] Columns { get; }

    /// <summary>The mean response of each output.</summary>
    public double[] Means { get; }

    /// <summary>The curvature of the loss at the mean response.</summary>
    public double WorkingWeight { get; }

    /// <summary>The covariates-only fit in the <see cref="Basis"/>, one output after another.</summary>
    public double[] NullEffects { get; }

    public double[] NullOwn { get; }

    public double NullLoss { get; }

    public int Subjects => Observed.Subjects;

    /// <summary>How many linear predictors a subject has: one a response, or one a class.</summary>
    public int Outputs => Observed.Outputs;

    public double[] Response => Observed.Response;

    public double[] Weights => Observed.Weights;

    public Layout Layout => Stack.Layout;

    /// <summary>The side of a symmetric array.</summary>
    public int Regions => Layout.Dimensions[0];

    /// <summary>The ridge penalty that a shrinkage of 1 stands for.</summary>
    public double RidgeUnit => WorkingWeight * Moments.Spread / Subjects;

    /// <summary>The curvature of the loss in a typical entry of the coefficients.</summary>
    public double EntryCurvature => WorkingWeight * Moments.Spread / Layout.FullLength;

    /// <summary>For subjects that have been checked already, such as a fold's.</summary>
    public static TrainingProblem Of(Dataset data, Likelihood likelihood, Worker worker, bool tangent = false)
    {
        var problem = new TrainingProblem(data, likelihood, worker.Arena);
        if (tangent)
        {
            var covariances = (SymmetricStack)data.Matrices;
            var space = TangentSpace.Learn(covariances, worker);
            problem = problem with { Tangent = space, Stack = space.Transform(covariances, worker) };
        }

        return problem with { Moments = Moments.Of(problem, worker) };
    }

    /// <summary>For subjects as a user gives them.</summary>
    /// <exception cref="InputException">No model can be fitted.</exception>
    public static TrainingProblem Checked(Dataset data, Family family, Worker worker, bool tangent = false)
    {
        Likelihood likelihood = Likelihood.Of(family);
        Dataset coded = likelihood.Code(data);
        bool[] isKept = [.. Enumerable.Range(0, data.Subjects).Select(i => data.Weights is null || data.Weights[i] > 0)];
        var checks = new ProblemChecks(family);
        TrainingProblem problem = Of(checks.UsableSubjects(coded, isKept), likelihood, worker, tangent);
        checks.Require(problem);
        return problem with { IsKept = isKept, Warnings = checks.Warnings };
    }

    public void Dispose()
    {
        if (Tangent is not null)
        {
            Stack.Dispose();
            HeldOut?.Matrices.Dispose();
        }
    }

    /// <summary>The covariates-only effects, with room for the rest. It lasts as long as the open scope of the arena.</summary>
    public LinearState NullState(Arena arena)
    {
        var state = new LinearState(
            arena.TakeDirty<double>(NullEffects.Length),
            arena.TakeDirty<double>(NullOwn.Length),
            arena.TakeDirty<double>(Response.Length),
            arena.TakeDirty<double>(Response.Length));
        NullEffects.CopyTo(state.Effects.Span);
        NullOwn.CopyTo(state.Own.Span);
        return state;
    }

    public FittedEffects OriginalNullEffects() =>
        new([.. NullEffects.Chunk(Basis.Count).SelectMany(own => Basis.ToOriginal(own))], NullOwn);

    /// <summary>The covariates-only linear predictors, normalised, and row-major with one row a subject.</summary>
    public double[] NullPredictors()
    {
        double[] predictors = new double[Response.Length];
        for (int output = 0; output < Outputs; output++)
        {
            double[] column = [.. Offset];
            Basis.AddTo(NullEffects.AsSpan(output * Basis.Count), 1, column);
            for (int subject = 0; subject < Subjects; subject++)
            {
                predictors[(subject * Outputs) + output] = column[subject];
            }
        }

        for (int subject = 0; subject < Subjects; subject++)
        {
            Likelihood.Normalise(predictors.AsSpan(subject * Outputs, Outputs));
        }

        return predictors;
    }
}
