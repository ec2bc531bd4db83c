using System.Numerics;
using System.Text.Json;
using SymTensorFast.Data;
using SymTensorFast.Transforms;

namespace SymTensorFast.IO;

/// <summary>The level and size of the training subjects' edges, to compare new subjects with.</summary>
/// <param name="Mean">Over subjects, of their mean edge.</param>
/// <param name="LogSize">Over subjects, of the logarithm of their root mean square edge.</param>
/// <param name="Largest">The largest magnitude of any edge.</param>
/// <param name="IsTransformed">Whether these describe the matrices after the model's transform, as a store held them.</param>
internal sealed record EdgeProfile(Spread Mean, Spread LogSize, double Largest, bool IsTransformed)
{
    private const string Field = "trainingEdges";

    /// <summary>Evenly spaced subjects stand for a cohort of more than this.</summary>
    private const int MostSubjects = 1000;

    /// <summary>Null if fewer than two subjects have an edge.</summary>
    public static EdgeProfile? Of(TensorStack stack)
    {
        int count = Math.Min(stack.Subjects, MostSubjects);
        double[] packed = new double[stack.Layout.Length];
        List<EdgeSummary> subjects = [];
        for (int i = 0; i < count; i++)
        {
            stack.CopyPackedTo((int)((long)i * stack.Subjects / count), packed);
            subjects.Add(EdgeSummary.Of(packed, stack.Layout));
        }

        subjects.RemoveAll(subject => !subject.IsUsable);
        if (subjects.Count < 2)
        {
            return null;
        }

        return new EdgeProfile(
            Spread.Of([.. subjects.Select(subject => subject.Mean)]),
            Spread.Of([.. subjects.Select(subject => Math.Log(subject.Size))]),
            subjects.Max(subject => subject.Largest),
            IsTransformed: !StackOrigin.Of(stack).Applied.IsNone);
    }

    public static EdgeProfile? Read(JsonField root)
    {
        JsonField field = root[Field];
        if (field.IsAbsent)
        {
            return null;
        }

        double[] mean = field["mean"].Numbers(2);
        double[] logSize = field["logSize"].Numbers(2);
        return new EdgeProfile(
            new Spread(mean[0], mean[1]),
            new Spread(logSize[0], logSize[1]),
            field["largest"].Number(),
            field["transformed"].Flag());
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject(Field);
        json.WriteNumbers("mean", [Mean.Centre, Mean.Deviation]);
        json.WriteNumbers("logSize", [LogSize.Centre, LogSize.Deviation]);
        json.WriteNumber("largest", Largest);
        json.WriteBoolean("transformed", IsTransformed);
        json.WriteEndObject();
    }
}

/// <summary>A mean and a standard deviation.</summary>
internal readonly record struct Spread(double Centre, double Deviation)
{
    public static Spread Of(double[] values)
    {
        double centre = values.Average();
        double squares = values.Sum(value => (value - centre) * (value - centre));
        return new Spread(centre, Math.Sqrt(squares / (values.Length - 1)));
    }
}

/// <summary>One subject's edges: their mean, root mean square and largest magnitude. Missing ones are left out.</summary>
internal readonly record struct EdgeSummary(double Mean, double Size, double Largest)
{
    /// <summary>False for a subject without any edge, which has a warning of its own.</summary>
    public bool IsUsable => Size > 0 && double.IsFinite(Size);

    /// <summary>A matrix's diagonal is left out; any other array counts whole.</summary>
    public static EdgeSummary Of(ReadOnlySpan<double> packed, Layout layout)
    {
        var sums = default(Sums);
        if (layout.IsTriangle)
        {
            for (int row = 1; row < layout.Dimensions[0]; row++)
            {
                sums.Add(packed.Slice(Triangle.Length(row), row));
            }
        }
        else
        {
            sums.Add(packed);
        }

        return sums.ToSummary();
    }

    /// <summary>Each lane has sums of its own, so that their order never depends on an address.</summary>
    private struct Sums
    {
        private Vector<double> _count;
        private Vector<double> _total;
        private Vector<double> _squares;
        private Vector<double> _largest;

        public void Add(ReadOnlySpan<double> values)
        {
            int width = Vector<double>.Count;
            for (; values.Length >= width; values = values[width..])
            {
                Add(new Vector<double>(values));
            }

            Span<double> tail = stackalloc double[width];
            tail.Fill(double.NaN);
            values.CopyTo(tail);
            Add(new Vector<double>(tail));
        }

        public readonly EdgeSummary ToSummary()
        {
            double count = Vector.Sum(_count);
            double largest = 0;
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                largest = Math.Max(largest, _largest[lane]);
            }

            return new EdgeSummary(Vector.Sum(_total) / count, Math.Sqrt(Vector.Sum(_squares) / count), largest);
        }

        private void Add(Vector<double> values)
        {
            Vector<double> missing = Vector.IsNaN(values);
            Vector<double> present = Vector.AndNot(values, missing);
            _count += Vector.AndNot(Vector<double>.One, missing);
            _total += present;
            _squares += present * present;
            _largest = Vector.MaxNative(_largest, Vector.Abs(present));
        }
    }
}
