using System.Diagnostics;
using SymTensorFast.Data;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Transforms;

/// <summary>A transform of one subject, with all that it needs to treat every subject alike.</summary>
/// <param name="Kind">Never <see cref="Transform.Auto"/>.</param>
/// <param name="FisherZ">
/// Whether a matrix without a diagonal holds Fisher z values. One with small edges does not tell.
/// </param>
internal readonly record struct MatrixTransform(Transform Kind, bool FisherZ = false)
{
    public bool IsNone => Kind == Transform.None;

    /// <summary>Whether it acts on the eigenvalues.</summary>
    public bool IsSpectral => Kind is Transform.Root or Transform.Log;

    /// <summary>As on the command line.</summary>
    public string Name => Kind switch
    {
        Transform.Root => "root",
        Transform.Log => "log",
        Transform.Log1p => "log1p",
        _ => "none",
    };

    /// <summary>What a reader of the coefficients must know, if anything.</summary>
    public string? Caveat
    {
        get
        {
            string undone = FisherZ ? " The edges were taken for Fisher z values, and turned back into correlations first." : "";
            return IsSpectral
                ? $"After the {Name} transform the diagonal differs between subjects and carries signal, "
                    + $"and an edge means a more direct tie than a correlation does.{undone}"
                : null;
        }
    }

    /// <summary>The transform of this kind for these subjects.</summary>
    /// <exception cref="InputException">The kind cannot apply to them.</exception>
    public static MatrixTransform For(TensorStack stack, Transform kind)
    {
        StackOrigin origin = StackOrigin.Of(stack);
        MatrixTransform transform = Of(kind);
        if (!transform.IsDueAfter(origin.Applied))
        {
            return origin.Applied;
        }

        transform.Require(stack.Layout);
        return transform with { FisherZ = transform.IsSpectral && (origin.FisherZ || ShowsFisherZ(stack)) };
    }

    /// <exception cref="InputException">The kind is not one transform.</exception>
    public static MatrixTransform Of(Transform kind)
    {
        if (kind == Transform.Auto || !Enum.IsDefined(kind))
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"The transform must be none, root, log or log1p here: only cross-validation can choose among them.");
        }

        return new MatrixTransform(kind);
    }

    /// <exception cref="InputException">It cannot apply to arrays of this layout.</exception>
    public void Require(Layout layout)
    {
        if (IsSpectral && !layout.IsTriangle)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"The {Name} transform needs symmetric matrices, and these arrays of {layout} are not. "
                + $"Use the transform log1p, or none.");
        }
    }

    /// <summary>Whether matrices that have been through <paramref name="applied"/> still need this transform.</summary>
    /// <exception cref="InputException">They have been through another.</exception>
    public bool IsDueAfter(MatrixTransform applied)
    {
        if (IsNone || applied.Kind == Kind)
        {
            return false;
        }

        if (!applied.IsNone)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"These matrices have been through the {applied.Name} transform, so they cannot take {Name}. "
                + $"Give the matrices as they were before it.");
        }

        return true;
    }

    /// <summary>Transforms one subject in place. It allocates nothing once the pools are warm.</summary>
    /// <param name="packed">In the layout, without padding. NaN is missing, and stays so.</param>
    /// <param name="layout">One that <see cref="Require"/> accepts.</param>
    /// <returns>Null, or why the subject cannot be transformed, for <see cref="Refusal"/>.</returns>
    public string? TryApply(Span<double> packed, Layout layout)
    {
        Debug.Assert(packed.Length == layout.Length);
        if (IsSpectral)
        {
            return SpectralTransform.TryApply(this, packed, layout.Dimensions[0]);
        }

        return IsNone ? null : EntryLogarithm.TryApply(packed);
    }

    /// <param name="subject">Null where there is only one.</param>
    /// <param name="fault">From <see cref="TryApply"/>.</param>
    public InputException Refusal(string? subject, string fault)
    {
        string whose = subject is null ? "" : $" of subject {subject}";
        return new InputException(
            InputProblem.InvalidOption, $"The matrix{whose} cannot take the {Name} transform: {fault}");
    }

    private static bool ShowsFisherZ(TensorStack stack)
    {
        using var packed = new AlignedScratch(stack.Layout.Length);
        for (int subject = 0; subject < stack.Subjects; subject++)
        {
            stack.CopyPackedTo(subject, packed.Span);
            if (RestoredMatrix.ShowsFisherZ(packed.Span, stack.Dimensions[0]))
            {
                return true;
            }
        }

        return false;
    }
}
