using System.Runtime.CompilerServices;
using SymTensorFast.Data;

namespace SymTensorFast.Transforms;

/// <summary>What is known of a stack beyond its numbers. Views share their stack's.</summary>
internal sealed record StackOrigin
{
    private static readonly ConditionalWeakTable<PackedStorage, StackOrigin> Known = [];
    private static readonly StackOrigin Unknown = new();

    /// <summary>The id of the subject in a row of the storage.</summary>
    public Func<int, string?>? IdOfRow { get; init; }

    /// <summary>Whether the edges are known to be Fisher z values.</summary>
    public bool FisherZ { get; init; }

    /// <summary>What the matrices have been through already.</summary>
    public MatrixTransform Applied { get; init; }

    public static StackOrigin Of(TensorStack stack) =>
        Known.TryGetValue(stack.Storage, out StackOrigin? origin) ? origin : Unknown;

    /// <summary>A subject's id, or else its position.</summary>
    public static string Name(TensorStack stack, int subject) =>
        Of(stack).IdOfRow?.Invoke(stack.RowOf(subject))
            ?? InvariantText.Of($"{subject} (counting from 0)");

    /// <summary>For whoever makes a stack, before anyone else sees it.</summary>
    public void AttachTo(TensorStack stack) => Known.Add(stack.Storage, this);
}
