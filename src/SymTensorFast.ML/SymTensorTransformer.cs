using Microsoft.ML;
using Microsoft.ML.Data;

namespace SymTensorFast.ML;

/// <summary>A fitted model as a step of an ML.NET pipeline.</summary>
/// <remarks>
/// It is saved as ML.NET's own steps, so it loads as a chain that predicts the same and has no <see cref="Result"/>.
/// </remarks>
public sealed class SymTensorTransformer : ITransformer
{
    private readonly ITransformer _steps;

    internal SymTensorTransformer(CrossValidationResult<SymmetricModel> result, ITransformer steps)
    {
        Result = result;
        _steps = steps;
    }

    /// <summary>The model with its sub-networks, the settings that were chosen, and the fit's warnings.</summary>
    public CrossValidationResult<SymmetricModel> Result { get; }

    /// <inheritdoc/>
    public bool IsRowToRowMapper => _steps.IsRowToRowMapper;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => _steps.GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input) => _steps.Transform(input);

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => _steps.GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => _steps.Save(ctx);
}
