using System.IO.Hashing;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>
/// Hashes by which a model knows its training subjects again, so that they never pass for new ones. The two lists are
/// sorted apart, and hold no response.
/// </summary>
internal sealed class TrainingSubjects(HashSet<string> matrices, HashSet<string> people)
{
    private const string Field = "trainingSubjects";

    /// <summary>Evenly spaced subjects stand for a larger cohort, where each one flatters the model less.</summary>
    private const int MostSubjects = 2000;

    public static TrainingSubjects Of(TensorStack stack, IReadOnlyList<string> people)
    {
        int count = Math.Min(stack.Subjects, MostSubjects);
        int[] sample = [.. Enumerable.Range(0, count).Select(i => (int)((long)i * stack.Subjects / count))];
        double[] packed = new double[stack.Layout.Length];
        float[] scratch = new float[packed.Length];
        HashSet<string> matrices = [];
        foreach (int subject in sample)
        {
            stack.CopyPackedTo(subject, packed);
            matrices.Add(Hash(packed, stack.Layout, scratch));
        }

        return new TrainingSubjects(matrices, [.. sample.Select(subject => Hash(people[subject]))]);
    }

    public static TrainingSubjects? Read(JsonField root) => root[Field] is { IsAbsent: false } field
        ? new([.. field["matrices"].Text().Split(' ')], [.. field["people"].Text().Split(' ')])
        : null;

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject(Field);
        json.WriteString("matrices", string.Join(' ', matrices.Order(StringComparer.Ordinal)));
        json.WriteString("people", string.Join(' ', people.Order(StringComparer.Ordinal)));
        json.WriteEndObject();
    }

    public bool HasPerson(string id) => people.Contains(Hash(id));

    /// <param name="packed">One subject.</param>
    /// <param name="layout">Its layout.</param>
    /// <param name="scratch">As long as the subject.</param>
    public bool HasMatrix(ReadOnlySpan<double> packed, Layout layout, Span<float> scratch) =>
        matrices.Contains(Hash(packed, layout, scratch));

    /// <summary>In single precision and without the diagonal, so that another format of the matrix has the same.</summary>
    private static string Hash(ReadOnlySpan<double> packed, Layout layout, Span<float> edges)
    {
        // Adding 0 turns -0 into 0.
        TensorPrimitives.ConvertTruncating(packed[..edges.Length], edges);
        TensorPrimitives.Add(edges, 0f, edges);
        for (int entry = TensorPrimitives.IsNaNAny<float>(edges) ? 0 : edges.Length; entry < edges.Length; entry++)
        {
            edges[entry] = float.IsNaN(edges[entry]) ? float.NaN : edges[entry];
        }

        for (int region = 0; layout.IsTriangle && region < layout.Dimensions[0]; region++)
        {
            edges[Triangle.Index(region, region)] = 0;
        }

        return Hash(MemoryMarshal.AsBytes(edges));
    }

    private static string Hash(string id) => Hash(Encoding.UTF8.GetBytes(id));

    /// <summary>Of a million new subjects, one would match by chance in a hundred thousand runs.</summary>
    private static string Hash(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(XxHash3.Hash(bytes), 0, 6);
}
