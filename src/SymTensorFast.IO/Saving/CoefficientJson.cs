using System.Collections.Immutable;
using System.Text.Json;
using SymTensorFast.Models;

namespace SymTensorFast.IO;

/// <summary>The fields of model.json that differ from method to method.</summary>
internal static class CoefficientJson
{
    public static void Write(Utf8JsonWriter json, RegressionModel model)
    {
        if (model is JointModel joint)
        {
            json.WriteNumbers("intercept", joint.Parts.Select(part => part.Intercept));
            json.WriteRows("covariateEffects", joint.Parts.Select(part => part.CovariateEffects));
            json.WriteRows("weights", joint.Parts[0].Weights.Select((_, r) => joint.Parts.Select(part => part.Weights[r])));
            json.WriteRows("factors", joint.Parts[0].Factors);
            return;
        }

        json.WriteNumber("intercept", model.LinearParts[0].Intercept);
        json.WriteNumbers("covariateEffects", model.LinearParts[0].CovariateEffects);
        switch (model)
        {
            case SymmetricModel symmetric:
                json.WriteNumbers("weights", symmetric.Weights);
                json.WriteRows("factors", symmetric.Factors);
                break;
            case CpModel cp:
                json.WriteNumbers("weights", cp.Weights);
                WriteGroups(json, cp.Factors);
                break;
            case TuckerModel tucker:
                json.WriteNumbers("core", tucker.Core);
                WriteGroups(json, tucker.Factors);
                break;
        }
    }

    public static RegressionModel Read(JsonField root, ModelBasics basics, int covariates)
    {
        (Method method, ImmutableArray<int> sizes) = (root["method"].Choice<Method>(), basics.Layout.Dimensions);
        int outputs = root["outputs"].Integer(
            basics.Family == Family.Multinomial ? 2 : 1, method == Method.Symmetric ? Limits.Outputs : 1);
        if (!basics.Layout.IsSymmetric && method is Method.Symmetric or Method.SymmetrizedCp)
        {
            throw root["symmetricInput"].Wrong("true for this method");
        }

        if (outputs > 1)
        {
            double[][] own = root["covariateEffects"].Items(row => row.Numbers(covariates), outputs);
            ImmutableArray<ImmutableArray<double>> rows = Vectors(root["weights"], _ => outputs);
            return new JointModel(
                basics,
                [.. root["intercept"].Numbers(outputs).Zip(own, (intercept, row) => new Effects(intercept, [.. row]))],
                rows,
                Vectors(root["factors"], _ => sizes[0], rows.Length));
        }

        var effects = new Effects(root["intercept"].Number(), [.. root["covariateEffects"].Numbers(covariates)]);
        if (method == Method.Tucker)
        {
            ImmutableArray<ImmutableArray<ImmutableArray<double>>> factors =
                [.. root["factors"].Items(axis => axis, sizes.Length).Select((axis, index) => Vectors(axis, _ => sizes[index]))];
            double entries = Math.Min(factors.Aggregate(1.0, (product, axis) => product * axis.Length), int.MaxValue);
            return new TuckerModel(basics, effects, [.. root["core"].Numbers((int)entries)], factors);
        }

        ImmutableArray<double> weights = [.. root["weights"].Numbers()];
        return method == Method.Symmetric
            ? new SymmetricModel(basics, effects, weights, Vectors(root["factors"], _ => sizes[0], weights.Length))
            : new CpModel(
                basics,
                effects,
                weights,
                [.. root["factors"].Items(component => Vectors(component, axis => sizes[axis], sizes.Length), weights.Length)],
                isSymmetrized: method == Method.SymmetrizedCp);
    }

    private static ImmutableArray<ImmutableArray<double>> Vectors(JsonField field, Func<int, int> length, int? count = null) =>
        [.. field.Items(vector => vector, count).Select((vector, index) => ImmutableArray.Create(vector.Numbers(length(index))))];

    private static void WriteGroups(Utf8JsonWriter json, ImmutableArray<ImmutableArray<ImmutableArray<double>>> groups)
    {
        json.WriteStartArray("factors");
        foreach (ImmutableArray<ImmutableArray<double>> group in groups)
        {
            json.WriteRawValue(SharedJson.Rows(group));
        }

        json.WriteEndArray();
    }
}
