using MathNet.Numerics.Statistics;
using OxyPlot;
using OxyPlot.Series;
using SymTensorFast.IO;
using SymTensorFast.Sampling;

namespace SymTensorFast.Reporting;

/// <summary>The tables and figures of a finished study.</summary>
internal sealed class StudyReport(Study study, ILookup<(Shape Shape, int? Size), Trial[]> trials)
{
    private const int Side = 64;

    private static readonly string[] MethodNames = ["CP", "Symmetrized CP", "Symmetric", "Shrinkage 0.01"];
    private static readonly string[] StartNames = ["Algorithm 1, random", "Algorithm 1, CP", "Default, random", "Default, CP"];

    /// <summary>Each with its header as the first row.</summary>
    public IEnumerable<(string Title, string[][] Rows)> Tables => new (string Title, string[][] Rows)[]
    {
        ("Table 1. Mean squared error of the coefficients: mean (standard deviation), and the paper's mean",
            Table(inPrediction: false)),
        ("Table 2. Mean squared error on new subjects", Table(inPrediction: true)),
        ($"Example 3.3. Median error of the coefficients / on new subjects by solver and start: "
            + $"n = {Study.StartSubjects}, {study.StartRuns} runs",
        [
            ["Shape", .. StartNames],
            .. study.StartShapes.Select(
                shape => (string[])[Names.Of(shape), .. StartNames.Select((_, way) => Medians(shape, way))]),
        ]),
    }.Where(table => table.Rows.Length > 1);

    public IEnumerable<string> Csv =>
        (from shape in study.Shapes
         from size in study.Sizes
         from method in Study.Methods.Index()
         let numbers = ((bool[])[false, true]).SelectMany(inPrediction => (double[])
         [
             Errors(shape, size, method.Index, inPrediction).Mean(),
             Errors(shape, size, method.Index, inPrediction).StandardDeviation(),
             Published.Error(shape, size, method.Index, inPrediction),
         ])
         select $"{Names.Of(shape)},{size},{Names.Of(method.Item.Method)},{method.Item.Shrinkage},"
             + string.Join(',', numbers.Select(CsvCell.Number)))
        .Prepend("shape,n,method,shrinkage,coefficientError,coefficientSd,coefficientPublished,"
            + "predictionError,predictionSd,predictionPublished");

    public IEnumerable<Figure> Figures()
    {
        int[] sizes = [.. new[] { study.Sizes.Min(), study.Sizes.Max() }.Distinct()];
        yield return Mosaic(
            "shapes",
            "The coefficients that the first replication recovered.",
            study.Shapes,
            [.. from size in sizes from name in MethodNames[..Published.Methods] select $"{name}\nn = {size}"],
            (shape, column) =>
                trials[(shape, sizes[column / Published.Methods])].First()[column % Published.Methods].Coefficients);
        if (study.StartShapes is not [])
        {
            yield return Mosaic(
                "starts",
                $"The coefficients from each solver and start, averaged over {study.StartRuns} runs.",
                study.StartShapes,
                [.. StartNames.Select(name => name.Replace(", ", "\n") + " start")],
                (shape, way) =>
                    [.. Enumerable.Range(0, Side * Side)
                        .Select(entry => trials[(shape, null)].Average(run => run[way].Coefficients[entry]))]);
        }
    }

    private static string Spread(double[] errors) => errors.Average() < 0.9
        ? $"{errors.Average():0.0000}{(errors.Length > 1 ? $" ({errors.StandardDeviation():0.0000})" : "")}"
        : $"{errors.Average():0.000}{(errors.Length > 1 ? $" ({errors.StandardDeviation():0.000})" : "")}";

    /// <summary>One row a shape: its truth, then some estimates.</summary>
    private static Figure Mosaic(
        string name, string caption, Shape[] shapes, string[] titles, Func<Shape, int, double[]> estimate)
    {
        const int Pitch = Side + 2, Margin = 44, Top = 24;
        double[,] cells = new double[(Pitch * (titles.Length + 1)) + 2, (Pitch * shapes.Length) + 2];
        int width = cells.GetLength(0), height = cells.GetLength(1);
        PlotModel plot = Figure.Canvas(-Margin, width, -1, height + Top);
        System.Runtime.InteropServices.MemoryMarshal.CreateSpan(ref cells[0, 0], cells.Length).Fill(double.NaN);
        foreach ((int row, Shape shape) in shapes.Index())
        {
            plot.Annotations.Add(Figure.Text(Names.Of(shape), -Margin / 2, height - ((row + 0.5) * Pitch)));
            for (int column = 0; column <= titles.Length; column++)
            {
                foreach ((int entry, double value) in (column == 0
                    ? Simulation.Truth(shape)
                    : estimate(shape, column - 1)).Index())
                {
                    cells[2 + (column * Pitch) + (entry % Side), height - 3 - (row * Pitch) - (entry / Side)] = value;
                }
            }
        }

        foreach ((int column, string title) in titles.Prepend("Truth").Index())
        {
            plot.Annotations.Add(Figure.Text(title, (column + 0.5) * Pitch, height + (Top / 2)));
        }

        plot.Axes.Add(Heatmaps.ColourBar(1.5));
        plot.Axes[^1].IsAxisVisible = false;
        plot.Series.Add(new HeatMapSeries { Data = cells, X0 = 0, X1 = width - 1, Y0 = 0, Y1 = height - 1, Interpolate = false });
        return Figure.Of(name, $"{caption} Red is positive, blue negative.", plot, 2 * (width + Margin), 2 * (height + Top));
    }

    private string Medians(Shape shape, int way) =>
        $"{Errors(shape, null, way, inPrediction: false).Median():0.0000} / "
        + $"{Errors(shape, null, way, inPrediction: true).Median():0.00}";

    private double[] Errors(Shape shape, int? size, int way, bool inPrediction) =>
        [.. trials[(shape, size)].Select(run => inPrediction ? run[way].PredictionError : run[way].CoefficientError)];

    private string[][] Table(bool inPrediction) =>
    [
        ["Shape", "n", .. MethodNames.SelectMany(name => new[] { name, "Paper" }).SkipLast(1)],
        .. from shape in study.Shapes
           from size in study.Sizes
           select (string[])
           [
               Names.Of(shape),
               $"{size}",
               .. MethodNames.SelectMany((_, method) => new[]
               {
                   Spread(Errors(shape, size, method, inPrediction)),
                   Published.Error(shape, size, method, inPrediction) is >= 0 and double error ? $"{error:0.000}" : "",
               }).SkipLast(1),
           ],
    ];
}
