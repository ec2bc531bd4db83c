using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Solvers;

namespace SymTensorFast.Sizes;

/// <summary>Proposes to give the places of some regions to others, as far as the curvature at hand foretells a gain.</summary>
internal sealed class RegionExchange(ModelObjective objective, SizeLimit limit, Arena arena)
{
    /// <summary>The sweeps take the cube of this, and a model so large is no longer for reading.</summary>
    private const int MostLoadings = 600;

    private const int OutsidersOfComponent = 12;

    private readonly int _regions = objective.Form.Layout.Dimensions[0];

    /// <summary>Moves a copy of a stationary iterate, and returns how many regions entered. It does not evaluate it.</summary>
    /// <param name="iterate">Its slope is known in every loading.</param>
    /// <param name="trial">Receives the proposal.</param>
    /// <param name="mostMoves">The most regions that may enter.</param>
    /// <param name="leastGain">What each must lower the objective by.</param>
    public int Propose(Iterate iterate, Iterate trial, int mostMoves, double leastGain)
    {
        if (iterate.NonZeros is 0 or > MostLoadings)
        {
            return 0;
        }

        using Arena.Scope scope = arena.Open();
        int[] variables = Variables(iterate);
        Hessian hessian = objective.Hessian(iterate, variables, arena);
        var model = new SweptHessian(hessian, iterate, variables, arena);
        int moves = 0;
        while (moves < mostMoves && TryMove(model, variables, 2 * leastGain / hessian.Unit))
        {
            moves++;
        }

        trial.CopyPointFrom(iterate);
        for (int i = 0; i < variables.Length; i++)
        {
            trial.Parameters[variables[i]] = model.Value(i);
        }

        return moves;
    }

    /// <summary>The loadings in use, and for each component the others that have the steepest slope.</summary>
    private int[] Variables(Iterate iterate)
    {
        List<int> variables = [];
        double[] flatness = new double[_regions];
        int[] places = new int[_regions];
        for (int first = 0; first < iterate.Loadings.Length; first += _regions)
        {
            int size = _regions - iterate.Loadings.Slice(first, _regions).Span.Count(0);
            for (int region = 0; region < _regions; region++)
            {
                int place = places[region] = first + region;
                flatness[region] = iterate.Loadings[place] != 0 ? double.NegativeInfinity : -Math.Abs(iterate.Slope[place]);
            }

            Array.Sort(flatness, places);
            variables.AddRange(places.AsSpan(0, size == 0 ? 0 : Math.Min(_regions, size + OutsidersOfComponent)));
        }

        variables.Sort();
        return [.. variables];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryMove(SweptHessian model, int[] variables, double leastGain)
    {
        (double Gain, int Entering, int Leaving) best = (leastGain, -1, -1);
        for (int entering = 0; entering < variables.Length; entering++)
        {
            double gain = model.IsFree[entering] ? 0 : model.Gain(entering);
            if (!(gain > best.Gain))
            {
                continue;
            }

            (double Cost, int Variable) cheapest = (double.PositiveInfinity, -1);
            int rivals = 0;
            for (int leaving = 0; leaving < variables.Length; leaving++)
            {
                if (model.IsFree[leaving] && limit.Compete(variables[leaving], variables[entering], _regions))
                {
                    double cost = model.Cost(leaving, entering);
                    cheapest = cost < cheapest.Cost ? (cost, leaving) : cheapest;
                    rivals++;
                }
            }

            cheapest = rivals < limit.Count ? (0, -1) : cheapest;
            best = gain - cheapest.Cost > best.Gain ? (gain - cheapest.Cost, entering, cheapest.Variable) : best;
        }

        foreach (int variable in (ReadOnlySpan<int>)[best.Entering, best.Leaving])
        {
            if (variable >= 0)
            {
                model.Sweep(variable);
            }
        }

        return best.Entering >= 0;
    }
}
