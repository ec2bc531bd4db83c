using System.Runtime.InteropServices;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Problems;

namespace SymTensorFast.Losses;

/// <summary>Decides which of the waiting passes are made together, and makes them.</summary>
internal sealed class TeamPicker
{
    /// <summary>A pass joins a team if at most this share of its lines is new to it.</summary>
    private const double MostNew = 0.75;

    private readonly List<PanelPass> _team = [];
    private readonly TeamPass _pass = new();

    /// <summary>The shortest passes go first, so that the fits behind them catch up and share the long ones.</summary>
    /// <param name="waiting">Fibers that have each asked for a pass. Those that are served leave it.</param>
    /// <param name="served">Empty on entry; it receives them.</param>
    /// <param name="worker">The threads to use.</param>
    public void Serve(List<Fiber> waiting, List<Fiber> served, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        waiting.Sort((left, right) => PassOf(left).Reads.CompareTo(PassOf(right).Reads));
        SubjectPanels panels = PassOf(waiting[0]).View.Panels;
        var nonZeros = new EntrySet(panels.Length, worker.Arena);
        var wanted = new EntrySet(panels.Length, worker.Arena);
        _team.Clear();
        for (int i = 0; i < waiting.Count && _team.Count < TeamProducts.Models; i++)
        {
            PanelPass pass = PassOf(waiting[i]);
            if (i == 0 || (pass.View.Panels == panels && NewLines(pass) <= MostNew * pass.Reads))
            {
                nonZeros.Add(pass.NonZeros);
                wanted.Add(pass.Wanted);
                _team.Add(pass);
                served.Add(waiting[i]);
            }
        }

        foreach (Fiber fiber in served)
        {
            waiting.Remove(fiber);
        }

        _pass.Run(CollectionsMarshal.AsSpan(_team), worker);

        int NewLines(PanelPass pass) =>
            nonZeros.CountWith(pass.NonZeros) - nonZeros.Count + wanted.CountWith(pass.Wanted) - wanted.Count;
    }

    private static PanelPass PassOf(Fiber fiber) => (PanelPass)fiber.Request!;
}
