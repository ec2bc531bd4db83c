using System.Numerics.Tensors;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Transforms;

/// <summary>Transforms every subject of a stack. No result depends on the number of threads.</summary>
internal static class StackTransform
{
    /// <summary>
    /// A stack of the same kind and precision, for the caller to dispose. Where there is nothing
    /// to do it is a view, which lives as long as <paramref name="stack"/>.
    /// </summary>
    /// <exception cref="InputException">The transform cannot apply, or a subject cannot take it.</exception>
    public static TensorStack Apply(TensorStack stack, Transform kind, int maxThreads, CancellationToken cancellation)
    {
        MatrixTransform transform = MatrixTransform.For(stack, kind);
        if (!transform.IsDueAfter(StackOrigin.Of(stack).Applied))
        {
            return stack.Select([.. Enumerable.Range(0, stack.Subjects)]);
        }

        TensorStack result = TensorStack.Create(stack.Subjects, stack.Layout, stack.Precision);
        try
        {
            new StackOrigin { Applied = transform }.AttachTo(result);
            ForEach(stack, maxThreads, TransformOne, cancellation);
            return result;
        }
        catch
        {
            result.Dispose();
            throw;
        }

        void TransformOne(int subject, Span<double> packed)
        {
            if (transform.TryApply(packed, stack.Layout) is { } fault)
            {
                throw transform.Refusal(StackOrigin.Name(stack, subject), fault);
            }

            result.SetPacked(subject, packed, allowMissing: true);
        }
    }

    /// <summary>The transforms that are worth trying and that every subject can take, None first.</summary>
    public static Transform[] Suitable(TensorStack stack, int maxThreads = 0, CancellationToken cancellation = default)
    {
        StackOrigin origin = StackOrigin.Of(stack);
        List<Transform> suitable = [Transform.None];
        if (!origin.Applied.IsNone)
        {
            return [.. suitable];
        }

        if (stack.Layout.IsTriangle && AreCovariances(stack, maxThreads, cancellation))
        {
            suitable.AddRange(Transform.Root, Transform.Log);
        }

        if (!origin.FisherZ && AreCounts(stack, cancellation))
        {
            suitable.Add(Transform.Log1p);
        }

        return [.. suitable];
    }

    private static bool AreCovariances(TensorStack stack, int maxThreads, CancellationToken cancellation)
    {
        bool fisherZ = MatrixTransform.For(stack, Transform.Root).FisherZ;
        bool all = true;
        ForEach(stack, maxThreads, Check, cancellation);
        return all;

        void Check(int subject, Span<double> packed)
        {
            if (Volatile.Read(ref all) && !SpectralTransform.Suits(packed, stack.Dimensions[0], fisherZ))
            {
                Volatile.Write(ref all, false);
            }
        }
    }

    /// <summary>Between 0 and 1, as in a binary network, ln(1 + x) is too near a line to matter.</summary>
    private static bool AreCounts(TensorStack stack, CancellationToken cancellation)
    {
        using var packed = new AlignedScratch(stack.Layout.Length);
        bool large = false;
        for (int subject = 0; subject < stack.Subjects; subject++)
        {
            cancellation.ThrowIfCancellationRequested();
            stack.CopyPackedTo(subject, packed.Span);
            if (TensorPrimitives.MinNumber<double>(packed.Span) < 0)
            {
                return false;
            }

            large |= TensorPrimitives.MaxNumber<double>(packed.Span) > 1.001;
        }

        return large;
    }

    /// <summary>Hands a copy of each subject to <paramref name="body"/>, in parallel.</summary>
    private static void ForEach(
        TensorStack stack, int maxThreads, Action<int, Span<double>> body, CancellationToken cancellation)
    {
        using var workspace = new Workspace();
        workspace.Run(
            maxThreads,
            worker =>
            {
                worker.For(stack.Subjects, (subject, _) =>
                {
                    using var packed = new AlignedScratch(stack.Layout.Length);
                    stack.CopyPackedTo(subject, packed.Span);
                    body(subject, packed.Span);
                });
                return true;
            },
            cancellation);
    }
}
