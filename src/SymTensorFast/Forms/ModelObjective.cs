using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Losses;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;

namespace SymTensorFast.Forms;

/// <summary>loss(C) + ridge |C|² / 2, for C of any form. It lasts as long as the open scope of the worker's arena.</summary>
internal sealed class ModelObjective(Form form, Loss loss, double ridge, Worker worker) : Objective
{
    private readonly Buffer<double> _coefficients = worker.Arena.Take<double>(loss.Length);
    private readonly Buffer<double> _gradient = worker.Arena.TakeDirty<double>(loss.Length);
    private bool _isNarrowed;

    public WorkingSet WorkingSet { get; } = new(form, worker.Arena);

    /// <summary>A view of this objective whose derivatives are those of the working set alone.</summary>
    public ModelObjective Narrowed
    {
        get
        {
            var view = (ModelObjective)MemberwiseClone();
            view._isNarrowed = true;
            return view;
        }
    }

    public Form Form => form;

    public Loss Loss => loss;

    public double Ridge => ridge;

    public SampledCurvature Sample { get; } = new(loss.Problem);

    public override double Rounding => loss.Rounding;

    public override Iterate NewIterate(Arena arena)
    {
        TrainingProblem problem = loss.Problem;
        var sizes = new IterateSizes(
            form.Parameters, form.Loadings, form.Terms, form.FullLength,
            problem.NullEffects.Length, problem.NullOwn.Length, loss.PredictorCount);
        return new Iterate(sizes, arena);
    }

    public override void Evaluate(Iterate iterate) => Compute(iterate, _isNarrowed);

    /// <summary>
    /// Evaluates an iterate; if asked, with the slope of its non-zero loadings alone, which may be far cheaper.
    /// </summary>
    public void Evaluate(Iterate iterate, bool onSupport)
    {
        onSupport &= loss.Problem.Rounded is not null;
        if (onSupport)
        {
            WorkingSet.Choose(iterate, []);
        }

        Compute(iterate, onSupport);
    }

    /// <summary>Makes the slope that of every parameter. The gradient in C may stay narrow.</summary>
    public void WidenSlope(Iterate iterate)
    {
        if (iterate.IsNarrow)
        {
            Compute(iterate, WorkingSet.TryChooseAll(iterate));
        }
    }

    /// <summary>Makes the derivatives those of every parameter.</summary>
    public void Widen(Iterate iterate)
    {
        if (iterate.IsNarrow)
        {
            Compute(iterate, isNarrow: false);
        }
    }

    public override double TypicalCurvature(Iterate iterate) =>
        (loss.Problem.EntryCurvature + ridge) * Math.Pow(2 * form.Degree * form.TypicalDerivative(iterate), 2);

    /// <inheritdoc cref="Form.Hessian"/>
    public Hessian Hessian(Iterate iterate, ReadOnlySpan<int> variables, Arena arena) =>
        form.Hessian(iterate, variables, new HessianTerms(Sample, ridge, Curving: 1), arena);

    /// <inheritdoc cref="Form.Curvature"/>
    public StepCurvature Curvature(Iterate iterate, ReadOnlySpan<int> variables, double curving, Arena arena) =>
        form.Curvature(iterate, variables, new HessianTerms(Sample, ridge, curving), arena);

    public double RidgeTerm(Iterate iterate) => ridge / 2 * TensorPrimitives.SumOfSquares(form.Expand(iterate));

    /// <summary>About how far the slope in a loading would move in another sample of subjects.</summary>
    public double SlopeNoise(Iterate iterate) =>
        Math.Sqrt(TypicalCurvature(iterate) * 2 * loss.Problem.NullLoss / loss.Problem.Subjects);

    /// <summary>The second derivative in each loading. One that is zero takes the mean of the others.</summary>
    public double[] LoadingCurvatures(Iterate iterate, Arena arena)
    {
        double[] curvatures = new double[form.Loadings];
        foreach (int[] variables in Enumerable.Range(0, form.Loadings).Where(i => iterate.Loadings[i] != 0).Chunk(512))
        {
            using Arena.Scope scope = arena.Open();
            Hessian hessian = Hessian(iterate, variables, arena);
            for (int i = 0; i < variables.Length; i++)
            {
                curvatures[variables[i]] = hessian[i, i];
            }
        }

        double usual = curvatures.Where(curvature => curvature > 0).DefaultIfEmpty(1).Average();
        return Array.ConvertAll(curvatures, curvature => curvature > 0 ? curvature : usual);
    }

    /// <summary>C in the layout of the loss, valid until the next call on this object.</summary>
    public ReadOnlySpan<double> Compose(Iterate iterate)
    {
        form.Pack(form.Expand(iterate), _coefficients);
        return _coefficients;
    }

    /// <summary>Sets the iterate to the model without components. It is not evaluated.</summary>
    public void Reset(Iterate iterate)
    {
        iterate.State.Clear();
        iterate.Signs.Span.Fill(1);
        loss.Problem.NullEffects.CopyTo(iterate.Linear.Effects.Span);
        loss.Problem.NullOwn.CopyTo(iterate.Linear.Own.Span);
    }

    /// <summary>
    /// Sets the iterate to the factors nearest an estimate that is packed and not weighed. It is not evaluated.
    /// </summary>
    public void Decompose(ReadOnlySpan<double> estimate, Iterate iterate, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Buffer<double> target = arena.TakeDirty<double>(form.FullLength);
        form.Unpack(estimate, target);
        Reset(iterate);
        form.Decompose(target, iterate, NewIterate, arena);
    }

    /// <summary>The second derivative at the covariates-only model, in the direction of the iterate's C.</summary>
    public double CurvatureAlong(Iterate iterate, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> image = arena.TakeDirty<double>(loss.Length);
        ReadOnlySpan<double> direction = Compose(iterate);
        loss.MultiplyByCovariance(direction, [], image);
        double curvature = loss.Problem.WorkingWeight * TensorPrimitives.Dot(direction, image);
        return curvature + (ridge * TensorPrimitives.Dot(direction, loss.Unweigh(direction, image)));
    }

    private void Compute(Iterate iterate, bool isNarrow)
    {
        worker.OnEvaluation?.Invoke();
        worker.Cancellation.ThrowIfCancellationRequested();
        ReadOnlySpan<double> full = form.Expand(iterate);
        form.Pack(full, _coefficients);
        (iterate.Smooth, iterate.IsExact) = loss.Evaluate(
            _coefficients, iterate.Linear, _gradient, isNarrow ? WorkingSet.Entries : []);
        form.Unpack(_gradient, iterate.Gradient);
        if (ridge > 0)
        {
            iterate.Smooth += ridge / 2 * TensorPrimitives.SumOfSquares(full);
            TensorPrimitives.MultiplyAdd<double>(full, ridge, iterate.Gradient, iterate.Gradient);
        }

        form.PullBack(iterate);
        iterate.IsNarrow = false;
        if (isNarrow)
        {
            WorkingSet.Mask(iterate);
        }
    }
}
