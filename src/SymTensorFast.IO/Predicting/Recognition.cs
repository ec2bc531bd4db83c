using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Notes which subjects have the matrix of a training subject.</summary>
/// <param name="training">The model's record of them.</param>
/// <param name="next">Gets every subject, unchanged.</param>
internal sealed class Recognition(TrainingSubjects training, ISubjectSink next) : ISubjectSink
{
    private Layout? _layout;
    private float[] _scratch = [];

    public HashSet<int> Positions { get; } = [];

    public void Start(Layout layout)
    {
        _layout = layout;
        _scratch = new float[layout.Length];
        Positions.Clear();
        next.Start(layout);
    }

    public void Add(int position, ReadOnlySpan<double> packed)
    {
        if (training.HasMatrix(packed, _layout!, _scratch))
        {
            Positions.Add(position);
        }

        next.Add(position, packed);
    }
}
