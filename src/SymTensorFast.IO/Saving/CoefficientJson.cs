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
        if (model.Family == Family.Ordinal)
        {
            json.WriteNumbers("thresholds", model.Basics.Thresholds);
        }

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
        Method method = root["method"].Choice<Method>();
        bool isOrdinal = basics.Family == Family.Ordinal;
        bool mayBeJoint = method == Method.Symmetric && basics.Family is Family.Gaussian or Family.Multinomial;
        int fewestOutputs = isOrdinal || basics.Family == Family.Multinomial ? 2 : 1;
        int mostOutputs = isOrdinal || mayBeJoint ? Limits.Outputs : 1;
        int outputs = root["outputs"].Integer(fewestOutputs, mostOutputs);
        if (!basics.Layout.IsSymmetric && method is Method.Symmetric or Method.SymmetrizedCp)
        {
            throw root["symmetricInput"].Wrong("true for this method");
        }

        if (isOrdinal)
        {
            basics = basics with { Thresholds = ReadThresholds(root["thresholds"], outputs - 1) };
        }
        else if (outputs > 1)
        {
            return ReadJoint(root, basics, covariates, outputs);
        }

        var effects = new Effects(root["intercept"].Number(), [.. root["covariateEffects"].Numbers(covariates)]);
        return method switch
        {
            Method.Symmetric => ReadSymmetric(root, basics, effects),
            Method.Tucker => ReadTucker(root, basics, effects),
            _ => ReadCp(root, basics, effects, isSymmetrized: method == Method.SymmetrizedCp),
        };
    }

    private static ImmutableArray<double> ReadThresholds(JsonField field, int count)
    {
        double[] thresholds = field.Numbers(count);
        return thresholds.Distinct().Order().SequenceEqual(thresholds) ? [.. thresholds] : throw field.Wrong("rising");
    }

    private static JointModel ReadJoint(JsonField root, ModelBasics basics, int covariates, int outputs)
    {
        double[][] slopes = root["covariateEffects"].Items(row => row.Numbers(covariates), outputs);
        var weights = Vectors(root["weights"], _ => outputs);
        double[] intercepts = root["intercept"].Numbers(outputs);
        Effects[] effects = [.. intercepts.Zip(slopes, (intercept, row) => new Effects(intercept, [.. row]))];
        var factors = Vectors(root["factors"], _ => basics.Layout.Dimensions[0], weights.Length);
        return new JointModel(basics, effects, weights, factors);
    }

    private static SymmetricModel ReadSymmetric(JsonField root, ModelBasics basics, Effects effects)
    {
        double[] weights = root["weights"].Numbers();
        var factors = Vectors(root["factors"], _ => basics.Layout.Dimensions[0], weights.Length);
        return new SymmetricModel(basics, effects, [.. weights], factors);
    }

    private static CpModel ReadCp(JsonField root, ModelBasics basics, Effects effects, bool isSymmetrized)
    {
        ImmutableArray<int> sizes = basics.Layout.Dimensions;
        double[] weights = root["weights"].Numbers();
        var factors = root["factors"].Items(component => Vectors(component, axis => sizes[axis], sizes.Length), weights.Length);
        return new CpModel(basics, effects, [.. weights], [.. factors], isSymmetrized);
    }

    private static TuckerModel ReadTucker(JsonField root, ModelBasics basics, Effects effects)
    {
        ImmutableArray<int> sizes = basics.Layout.Dimensions;
        JsonField[] axes = root["factors"].Items(axis => axis, sizes.Length);
        var factors = axes.Zip(sizes, (axis, size) => Vectors(axis, _ => size)).ToImmutableArray();
        double entries = factors.Aggregate(1.0, (product, axis) => product * axis.Length);
        double[] core = root["core"].Numbers((int)Math.Min(entries, int.MaxValue));
        return new TuckerModel(basics, effects, [.. core], factors);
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
