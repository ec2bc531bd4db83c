using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Solvers;

namespace SymTensorFast.Starts;

/// <summary>The largest components of a fitted model.</summary>
internal sealed class ModelStart(SymmetricModel model) : IStart
{
    public void Place(ModelObjective objective, Iterate iterate, Arena arena)
    {
        for (int component = 0; component < Math.Min(model.Weights.Length, objective.Form.Components); component++)
        {
            double weight = model.Weights[component];
            double norm = Math.Pow(Math.Abs(weight), 1.0 / objective.Form.Degree);
            TensorPrimitives.Multiply(model.Factors[component].AsSpan(), norm, objective.Form.Factor(iterate, component));
            iterate.Signs[component] = weight < 0 ? -1 : 1;
        }
    }
}
