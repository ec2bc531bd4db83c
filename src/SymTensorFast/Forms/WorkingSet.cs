using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Solvers;

namespace SymTensorFast.Forms;

/// <summary>
/// The parameters that a solver may move, and the entries of the data that they touch. A model of 36 regions touches 666 of
/// 80,200 at 400 regions. It lasts as long as the open scope of the arena.
/// </summary>
internal sealed class WorkingSet(Form form, Arena arena)
{
    /// <summary>With a larger share of the entries, the rounds that check the rest cost more than is saved.</summary>
    private const double MostShare = 0.4;

    /// <summary>A zero loading is let in when its slope has this share of what it needs to move.</summary>
    private const double NearShare = 0.5;

    private readonly Buffer<bool> _isMember = arena.TakeDirty<bool>(form.Parameters);
    private readonly Buffer<int> _entries = arena.TakeDirty<int>(form.Layout.PaddedLength);
    private int _count;

    /// <summary>Empty if the set is everything.</summary>
    public ReadOnlySpan<int> Entries => _entries.Span[.._count];

    /// <summary>Takes the parameters that are not zero, and with weights, those close to leaving it.</summary>
    /// <returns>Whether no parameter that is left out could move.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Choose(Iterate iterate, ReadOnlySpan<double> weights)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> pulls = arena.TakeDirty<double>(_isMember.Length);
        Span<int> outsiders = arena.TakeDirty<int>(_isMember.Length);
        int count = 0;
        for (int i = 0; i < _isMember.Length; i++)
        {
            _isMember[i] = i >= form.Loadings || iterate.Parameters[i] != 0;
            if (!_isMember[i] && !weights.IsEmpty && !double.IsInfinity(weights[i]))
            {
                pulls[count] = iterate.Slope[i] == 0 ? 0 : -Math.Abs(iterate.Slope[i]) / weights[i];
                outsiders[count++] = i;
            }
        }

        pulls[..count].Sort(outsiders[..count]);
        // In correlated data most loadings are near at once, and only the nearest few will enter.
        int most = Math.Min(count, 20 + iterate.NonZeros);
        int admitted = 0;
        for (; admitted < most && -pulls[admitted] > NearShare; admitted++)
        {
            _isMember[outsiders[admitted]] = true;
        }

        bool isClosed = admitted == count;

        _count = form.Entries(_isMember, forEverySlope: false, _entries, arena);
        _count = _count > (isClosed ? 0.9 : MostShare) * form.Layout.Length ? 0 : _count;
        return isClosed || _count == 0;
    }

    /// <summary>
    /// Takes every parameter, and the entries that their slope needs at a sparse iterate. False if those are most.
    /// </summary>
    public bool TryChooseAll(Iterate iterate)
    {
        for (int i = 0; i < _isMember.Length; i++)
        {
            _isMember[i] = iterate.Parameters[i] != 0;
        }

        _count = form.Entries(_isMember, forEverySlope: true, _entries, arena);
        _count = _count > MostShare * form.Layout.Length ? 0 : _count;
        _isMember.Span.Fill(true);
        return _count > 0;
    }

    /// <summary>Clears the slope outside the set, so that no solver moves a parameter there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mask(Iterate iterate)
    {
        iterate.IsNarrow = _count > 0;
        for (int i = 0; i < _isMember.Length && _count > 0; i++)
        {
            iterate.Slope[i] = _isMember[i] ? iterate.Slope[i] : 0;
        }
    }
}
