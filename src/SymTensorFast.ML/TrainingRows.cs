using Microsoft.ML;
using Microsoft.ML.Data;

namespace SymTensorFast.ML;

/// <summary>The rows of a data view, as a data set.</summary>
internal sealed class TrainingRows : IDisposable
{
    private readonly IDataView _view;

    public TrainingRows(IDataView view, SymTensorOptions options)
    {
        _view = view;
        DataViewSchema.Column label = Find(options.LabelColumnName);
        HasClasses = label.Type is BooleanDataViewType;
        double[] response = HasClasses
            ? [.. view.GetColumn<bool>(label).Select(isPositive => isPositive ? 1.0 : 0)]
            : Numbers(label.Name, "Single or Boolean", allowVector: false);
        double[] covariates = Numbers(options.CovariateColumnName, "Single, or a vector of Single", allowVector: true);
        double[] weights = Numbers(options.ExampleWeightColumnName, "Single", allowVector: false);
        Groups = options.GroupColumnName is { } groups ? Keys(Find(groups)) : null;
        SymmetricStack matrices = Matrices(Find(options.FeatureColumnName), response.Length, options.Triangle);
        try
        {
            Dataset = new Dataset(matrices, response, covariates, weights);
        }
        catch
        {
            matrices.Dispose();
            throw;
        }
    }

    public Dataset Dataset { get; }

    public bool HasClasses { get; }

    public int[]? Groups { get; }

    public void Dispose() => Dataset.Matrices.Dispose();

    private static bool IsVector(DataViewType type) =>
        type is VectorDataViewType { IsKnownSize: true } vector && vector.ItemType == NumberDataViewType.Single;

    private static ArgumentException WrongType(DataViewSchema.Column column, string wanted) =>
        new($"The column {column.Name} is {column.Type}. Convert it to {wanted}.");

    private static int RegionsOf(string column, int length, PackedOrder? triangle)
    {
        int side = (int)Math.Sqrt(triangle is null ? length : 2.0 * length);
        if (length != (triangle is null ? side * side : side * (side + 1L) / 2))
        {
            string expected = triangle is null ? "a matrix" : "half a matrix";
            throw new ArgumentException(
                $"The column {column} has {length} values, which is not the size of {expected}. "
                + "Give whole matrices, or say in the option Triangle which half they are.");
        }

        return triangle is PackedOrder.StrictLower or PackedOrder.StrictUpper ? side + 1 : side;
    }

    private DataViewSchema.Column Find(string name) => _view.Schema.GetColumnOrNull(name) ?? throw new ArgumentException(
        $"There is no column {name}. Name one of {string.Join(", ", _view.Schema.Select(column => column.Name).Distinct())}.");

    private double[] Numbers(string? name, string wanted, bool allowVector)
    {
        if (name is null)
        {
            return [];
        }

        DataViewSchema.Column column = Find(name);
        if (allowVector && IsVector(column.Type))
        {
            return [.. _view.GetColumn<float[]>(column).SelectMany(row => row)];
        }

        return column.Type == NumberDataViewType.Single ? [.. _view.GetColumn<float>(column)] : throw WrongType(column, wanted);
    }

    private int[] Keys(DataViewSchema.Column column) => column.Type is KeyDataViewType && column.Type.RawType == typeof(uint)
        ? [.. _view.GetColumn<uint>(column).Select(key => unchecked((int)key))]
        : throw WrongType(column, "a key, with MapValueToKey");

    private SymmetricStack Matrices(DataViewSchema.Column column, int subjects, PackedOrder? triangle)
    {
        if (!IsVector(column.Type))
        {
            throw WrongType(column, "a vector of Single of known size");
        }

        int regions = RegionsOf(column.Name, ((VectorDataViewType)column.Type).Size, triangle);
        var stack = new SymmetricStack(subjects, regions, Precision.Single);
        try
        {
            foreach ((int subject, float[] values) in _view.GetColumn<float[]>(column).Index())
            {
                if (triangle is { } order)
                {
                    stack.SetTriangle(subject, values, order, allowMissing: true);
                }
                else
                {
                    stack.SetMatrix(subject, values, allowMissing: true);
                }
            }

            return stack;
        }
        catch
        {
            stack.Dispose();
            throw;
        }
    }
}
