using System.Text;
using SymTensorFast.IO;

namespace SymTensorFast.CApi;

/// <summary>What an stf_model stands for.</summary>
internal sealed class FittedModel
{
    private readonly Lazy<byte[]> _json;

    private FittedModel(SavedModel saved, Summary summary, byte[] warnings)
    {
        Saved = saved;
        Parts = PartsOf(saved.Model);
        Summary = summary;
        Warnings = warnings;
        _json = new(WriteJson);
    }

    public SavedModel Saved { get; }

    public RegressionModel Model => Saved.Model;

    /// <summary>One for each linear predictor.</summary>
    public SymmetricModel[] Parts { get; }

    public Summary Summary { get; }

    /// <summary>Pinned.</summary>
    public byte[] Warnings { get; }

    /// <summary>Pinned.</summary>
    public byte[] Json => _json.Value;

    public static FittedModel Of(FitResult<RegressionModel> fit, Dataset data, int rank, double heldOutError)
    {
        var stack = (SymmetricStack)data.Matrices;
        var bare = new SavedModel(fit.Model);
        bool isConstant = !fit.Model.Basics.Transform.IsSpectral && stack.HasConstantDiagonal();
        Preprocessing preprocessing = bare.Preprocessing with { ConstantDiagonal = isConstant };
        var saved = new SavedModel(fit.Model, bare.Regions, preprocessing, bare.Coding, EdgeProfile.Of(stack))
        {
            // The subjects have no ids, so only their matrices can be recognised.
            TrainingSubjects = TrainingSubjects.Of(stack, people: [.. Enumerable.Repeat("", stack.Subjects)]),
        };
        Summary summary = Summary.Of(fit.Model, PartsOf(fit.Model)[0]) with
        {
            Rank = rank,
            Converged = fit.Converged ? 1 : 0,
            Objective = fit.Objective,
            Stationarity = fit.Stationarity,
            HeldOutError = heldOutError,
            Iterations = fit.Iterations,
        };
        return new FittedModel(saved, summary, Boundary.Pinned(string.Join('\n', fit.Warnings)));
    }

    public static FittedModel Of(SavedModel saved)
    {
        string warnings = string.Join('\n', StepsLeftToCaller(saved));
        return new FittedModel(saved, Summary.Of(saved.Model, PartsOf(saved.Model)[0]), Boundary.Pinned(warnings));
    }

    /// <summary>A list that is null leaves those names as they are.</summary>
    public FittedModel WithNames(string[]? regions, string[]? covariates, string[]? classes)
    {
        var named = new SavedModel(Model, regions, covariates);
        TableCoding coding = covariates is null ? Saved.Coding : new TableCoding(
            Saved.Coding.Id, Saved.Coding.Response, named.Coding.Covariates, Saved.Coding.Offset, Saved.Coding.Missing);
        RegionSet atlas = regions is null ? Saved.Regions : named.Regions;
        var saved = new SavedModel(Model, atlas, Saved.Preprocessing, coding, Saved.TrainingEdges)
        {
            TrainingSubjects = Saved.TrainingSubjects,
        };
        return new FittedModel(classes is null ? saved : saved.WithClasses(classes), Summary, Warnings);
    }

    private static SymmetricModel[] PartsOf(RegressionModel model) => model switch
    {
        JointModel { Dimensions.Length: 2 } joint => [.. joint.Parts],
        SymmetricModel { Dimensions.Length: 2 } single => [single],
        _ => throw new ArgumentException("The model is not one of the symmetric method on matrices. Use symtensor predict."),
    };

    /// <summary>What the command does as it reads files, and a matrix in memory does not show.</summary>
    private static IEnumerable<string> StepsLeftToCaller(SavedModel saved)
    {
        ConnectivityOptions connectivity = saved.Preprocessing.Connectivity;
        if (connectivity.FisherZ)
        {
            yield return "The model was fitted to Fisher's z. Give it z, not correlations.";
        }

        if (connectivity.Measure == Measure.Tangent)
        {
            yield return "The model was fitted in a tangent space, which it maps to by itself. Give it covariances.";
        }
    }

    private byte[] WriteJson()
    {
        using var stream = new MemoryStream();
        Saved.Write(stream);
        return Boundary.Pinned(Encoding.UTF8.GetString(stream.ToArray()));
    }
}
