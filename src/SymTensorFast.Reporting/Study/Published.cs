namespace SymTensorFast.Reporting;

/// <summary>
/// The means in Tables 1 and 2 of Da Xu, "Sparse Symmetric Tensor Regression for Functional Connectivity Analysis".
/// </summary>
internal static class Published
{
    public const int Methods = 3;

    /// <summary>The coefficient errors of CP, symmetrized CP and the symmetric method, then their prediction errors.</summary>
    private static readonly Dictionary<(Shape, int), double[]> Means = new()
    {
        [(Shape.Circle, 500)] = [0.433, 0.106, 0.019, 5.194, 5.194, 1.485],
        [(Shape.Circle, 700)] = [0.156, 0.045, 0.015, 3.045, 3.045, 1.628],
        [(Shape.Circle, 900)] = [0.018, 0.032, 0.012, 2.367, 2.367, 1.518],
        [(Shape.Circle, 1100)] = [0.096, 0.023, 0.010, 1.981, 1.981, 1.436],
        [(Shape.Cross, 500)] = [0.433, 0.106, 0.019, 5.194, 5.194, 1.485],
        [(Shape.Cross, 700)] = [0.186, 0.048, 0.011, 2.876, 2.876, 1.339],
        [(Shape.Cross, 900)] = [0.080, 0.023, 0.007, 1.596, 1.596, 0.912],
        [(Shape.Cross, 1100)] = [0.069, 0.023, 0.007, 1.323, 1.323, 0.884],
        [(Shape.Butterfly, 500)] = [0.457, 0.182, 0.050, 8.485, 8.485, 2.980],
        [(Shape.Butterfly, 700)] = [0.239, 0.071, 0.030, 3.996, 3.996, 2.309],
        [(Shape.Butterfly, 900)] = [0.179, 0.043, 0.024, 2.829, 2.829, 2.056],
        [(Shape.Butterfly, 1100)] = [0.148, 0.030, 0.021, 2.319, 2.319, 1.945],
        [(Shape.TwoBox, 500)] = [0.217, 0.083, 0.007, 4.397, 4.397, 1.235],
        [(Shape.TwoBox, 700)] = [0.119, 0.034, 0.004, 2.468, 2.468, 1.224],
        [(Shape.TwoBox, 900)] = [0.082, 0.022, 0.004, 1.938, 1.938, 1.197],
        [(Shape.TwoBox, 1100)] = [0.062, 0.015, 0.003, 1.699, 1.699, 1.194],
        [(Shape.ThreeBox, 500)] = [0.368, 0.175, 0.035, 8.159, 8.159, 2.242],
        [(Shape.ThreeBox, 700)] = [0.144, 0.058, 0.012, 3.088, 3.088, 1.478],
        [(Shape.ThreeBox, 900)] = [0.062, 0.026, 0.005, 2.053, 2.053, 1.324],
        [(Shape.ThreeBox, 1100)] = [0.052, 0.015, 0.004, 1.660, 1.660, 1.222],
    };

    /// <summary>NaN for a size or method that the paper does not have.</summary>
    public static double Error(Shape shape, int subjects, int method, bool inPrediction) =>
        method < Methods && Means.TryGetValue((shape, subjects), out double[]? row)
            ? row[method + (inPrediction ? Methods : 0)]
            : double.NaN;
}
