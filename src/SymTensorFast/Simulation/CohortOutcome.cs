using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using SymTensorFast.Data;

namespace SymTensorFast.Sampling;

/// <summary>A continuous outcome of a simulated cohort: a signal of variance 1, plus standard normal noise.</summary>
internal sealed class CohortOutcome
{
    /// <summary>The truth as packed coefficients.</summary>
    private readonly double[] _weights;

    private CohortOutcome(double[] truth, int regions, int subjects)
    {
        Truth = truth;
        Signal = new double[subjects];
        Response = new double[subjects];
        _weights = new double[Triangle.Length(regions)];
        Triangle.PackDoubled(truth, regions, _weights);
    }

    public double[] Truth { get; }

    public double[] Signal { get; }

    public double[] Response { get; }

    /// <summary>From sub-networks whose weights alternate between 1 and -1.</summary>
    public static CohortOutcome Focal(double[][] factors, int subjects)
    {
        int regions = factors[0].Length;
        double[] truth = new double[regions * regions];
        double weight = 1;
        foreach (double[] factor in factors)
        {
            for (int region = 0; region < regions; region++)
            {
                Span<double> row = truth.AsSpan(region * regions, regions);
                TensorPrimitives.MultiplyAdd(factor, weight * factor[region], row, row);
            }

            weight = -weight;
        }

        return new CohortOutcome(truth, regions, subjects);
    }

    /// <summary>From an independent normal effect on every edge.</summary>
    public static CohortOutcome Diffuse(int regions, int subjects, ref SeededRandom random)
    {
        double[] effects = new double[Triangle.Length(regions)];
        double[] truth = new double[regions * regions];
        NormalSampler.Fill(ref random, effects);
        Triangle.Unpack(effects, regions, truth);
        return new CohortOutcome(truth, regions, subjects);
    }

    /// <summary>Notes one subject's signal. Different threads may note different subjects.</summary>
    public void Observe(int subject, ReadOnlySpan<double> packed)
    {
        // In order, since a vector sum would depend on the width and on where the operands lie.
        double sum = 0;
        for (int entry = 0; entry < _weights.Length; entry++)
        {
            sum += _weights[entry] * packed[entry];
        }

        Signal[subject] = sum;
    }

    /// <summary>Once all subjects are observed, standardises the signal, scales the truth to match, and adds the noise.</summary>
    public void Finish(ref SeededRandom random)
    {
        double spread = Signal.PopulationStandardDeviation();
        TensorPrimitives.Subtract(Signal, Signal.Mean(), Signal);
        TensorPrimitives.Divide(Signal, spread, Signal);
        TensorPrimitives.Divide(Truth, spread, Truth);
        NormalSampler.Fill(ref random, Response);
        TensorPrimitives.Add(Response, Signal, Response);
    }
}
