using Microsoft.ML;
using Microsoft.ML.Data;

namespace SymTensorFast.ML;

/// <summary>Finds the sub-networks that predict a label, choosing the penalty by cross-validation.</summary>
/// <remarks>The transformer adds Score, and for a Boolean label Probability and PredictedLabel.</remarks>
public sealed class SymTensorEstimator : IEstimator<SymTensorTransformer>
{
    private readonly MLContext _context;
    private readonly SymTensorOptions _options;

    /// <summary>Makes an estimator, to use alone or to append to a pipeline.</summary>
    public SymTensorEstimator(MLContext context, SymTensorOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(context);
        _context = context;
        _options = options ?? new();
    }

    /// <summary>Reads the rows into memory, in single precision, and fits them.</summary>
    /// <exception cref="ArgumentException">A column is absent or of another type, or no model can be fitted.</exception>
    public SymTensorTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        using var rows = new TrainingRows(input, _options);
        CrossValidationOptions selection = _options.Selection with
        {
            Family = FamilyFor(rows.HasClasses),
            Groups = rows.Groups ?? _options.Selection.Groups,
        };
        var result = SymmetricRegression.CrossValidate(rows.Dataset, selection);
        var scorer = new Scorer(result.Model, _options.Triangle);
        return new SymTensorTransformer(result, Steps(scorer.ToText(), rows.HasClasses).Fit(input));
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        bool hasClasses = inputSchema.Any(
            column => column.Name == _options.LabelColumnName && column.ItemType is BooleanDataViewType);
        return Steps(model: "", hasClasses).GetOutputSchema(inputSchema);
    }

    private Family FamilyFor(bool hasClasses) => (hasClasses, _options.Selection.Family) switch
    {
        (true, Family.Gaussian or Family.Binomial) => Family.Binomial,
        (false, Family family) => family,
        (true, Family family) => throw new ArgumentException(
            $"The column {_options.LabelColumnName} is Boolean, and the family is {family}. Leave the family as its default."),
    };

    /// <summary>
    /// ML.NET saves no transformer but its own, and a custom mapping is saved without state. So the model is the one value of a
    /// look-up table, which is saved, and reaches the mapping as a column.
    /// </summary>
    private EstimatorChain<ITransformer> Steps(string model, bool hasClasses)
    {
        TransformsCatalog steps = _context.Transforms;
        string[] inputs = _options.CovariateColumnName is { } covariates
            ? [_options.FeatureColumnName, covariates]
            : [_options.FeatureColumnName];
        KeyValuePair<bool, string>[] table = [new(KeyMapping.Key, model)];
        IEstimator<ITransformer> scoring = hasClasses
            ? steps.CustomMapping(new ClassMapping().GetMapping(), ClassMapping.Contract)
            : steps.CustomMapping(new NumberMapping().GetMapping(), NumberMapping.Contract);
        return new EstimatorChain<ITransformer>()
            .Append(steps.Concatenate(ScoringInput.ValuesColumn, inputs))
            .Append(steps.CustomMapping(new KeyMapping().GetMapping(), KeyMapping.Contract))
            .Append(steps.Conversion.MapValue(ScoringInput.ModelColumn, table, KeyMapping.Column))
            .Append(scoring)
            .Append<ITransformer>(steps.DropColumns(ScoringInput.ValuesColumn, KeyMapping.Column, ScoringInput.ModelColumn));
    }
}
