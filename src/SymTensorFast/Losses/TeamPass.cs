using System.Diagnostics;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Problems;

namespace SymTensorFast.Losses;

/// <summary>
/// One read of some panels for a team of models, each on its own subjects and entries. Chunks are cut from all the panels,
/// whoever uses them, so a model gets the bits that it would alone.
/// </summary>
internal sealed unsafe class TeamPass : SubjectSum
{
    /// <summary>In a chunk, which is read a second time from the cache.</summary>
    public const int MostPanels = 8;

    private Team _team;
    private int _size;
    private Buffer<int> _nonZeros;
    private Buffer<int> _wanted;
    private Buffer<float> _values;

    /// <summary>How many models the kernels work for. Places that a team leaves empty hold zeros.</summary>
    private int Width => _size == 1 ? 1 : TeamProducts.Models;

    private SubjectPanels Panels => _team[0].View.Panels;

    /// <summary>For passes that have been asked for, over the same panels.</summary>
    public void Run(ReadOnlySpan<PanelPass> team, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        team.CopyTo(_team);
        _size = team.Length;
        var nonZeros = new EntrySet(Panels.Length, worker.Arena);
        var wanted = new EntrySet(Panels.Length, worker.Arena);
        foreach (PanelPass pass in team)
        {
            Debug.Assert(pass.View.Panels == Panels, "A team reads the same panels.");
            nonZeros.Add(pass.NonZeros);
            wanted.Add(pass.Wanted);
        }

        _nonZeros = nonZeros.Places(worker.Arena);
        _wanted = wanted.Places(worker.Arena);
        _values = worker.Arena.Take<float>(_nonZeros.Length * Width);
        for (int model = 0; model < _size; model++)
        {
            team[model].ListValues(_nonZeros, _values.Start + model, Width);
        }

        Buffer<double> sums = worker.Arena.TakeDirty<double>(Triangle.Pad(_wanted.Length) * Width);
        Sum(Panels.Blocks, sums, worker, MostPanels);
        for (int model = 0; model < _size; model++)
        {
            team[model].TakeSums(_wanted, sums.Start + model, Width);
        }
    }

    protected override void AddChunk(int first, int count, Buffer<double> sum, Arena arena)
    {
        Span<int> numbers = arena.TakeDirty<int>(count);
        Span<nint> panels = arena.TakeDirty<nint>(count);
        int used = 0;
        for (int i = 0; i < count; i++)
        {
            // From both ends in turn: at an even stride, the processor would fetch the panels beyond the chunk too.
            int panel = first + (i % 2 == 0 ? i / 2 : count - 1 - (i / 2));
            numbers[used] = panel;
            panels[used] = (nint)Panels[panel];
            used += IsUsed(panel) ? 1 : 0;
        }

        if (used == 0)
        {
            return;
        }

        float* lanes = arena.Take<float>(used * Width * Panel.Lanes).Start;
        if (Width == 1)
        {
            PanelProducts.AddDots(panels[..used], _nonZeros.Start, _values.Start, _nonZeros.Length, lanes);
        }
        else
        {
            TeamProducts.AddDots(panels[..used], _nonZeros.Start, _values.Start, _nonZeros.Length, lanes);
        }

        Span<double> scales = arena.Take<double>(Triangle.Padding * Width);
        for (int model = 0; model < _size; model++)
        {
            double scale = Panels.Scale * _team[model].Score(numbers[..used], lanes + (model * Panel.Lanes), Width * Panel.Lanes);
            for (int i = model; i < scales.Length; i += Width)
            {
                scales[i] = scale;
            }
        }

        Buffer<float> sums = arena.TakeDirty<float>(sum.Length + Triangle.Padding);
        if (Width == 1)
        {
            PanelProducts.Sum(panels[..used], lanes, _wanted.Start, sum.Length, sums.Start);
        }
        else
        {
            TeamProducts.Sum(panels[..used], lanes, _wanted.Start, sum.Length / Width, sums.Start);
        }

        Simd.Widen(sums.Span[..sum.Length], scales, sum);
    }

    private bool IsUsed(int panel)
    {
        bool isUsed = false;
        for (int model = 0; model < _size; model++)
        {
            isUsed |= !_team[model].View.SubjectsOf(panel).IsEmpty;
        }

        return isUsed;
    }

    [InlineArray(TeamProducts.Models)]
    private struct Team
    {
        private PanelPass _pass;
    }
}
