using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace SymTensorFast.Reporting;

/// <summary>A finished figure, and what all figures share.</summary>
/// <param name="Name">Part of its file's name.</param>
/// <param name="Caption">What it shows.</param>
/// <param name="Svg">One svg element.</param>
internal sealed record Figure(string Name, string Caption, string Svg)
{
    public static readonly OxyColor Red = OxyColor.FromRgb(190, 30, 45);
    public static readonly OxyColor Blue = OxyColor.FromRgb(33, 102, 172);
    public static readonly OxyColor Grey = OxyColor.FromRgb(150, 150, 150);

    private const int LongestLabel = 26;

    /// <summary>Distinct under the common kinds of colour blindness.</summary>
    private static readonly OxyColor[] Colours =
        [.. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000 #999999".Split(' ').Select(OxyColor.Parse)];

    /// <summary>Further lines below the caption.</summary>
    public string[] Notes { get; init; } = [];

    public static string FileName(string name) => $"figure-{name}.svg";

    public static Figure Of(string name, string caption, PlotModel plot, int width = 520, int height = 400)
    {
        string svg = SvgExporter.ExportToString(plot, width, height, isDocument: false, new GenerousMeasurer());
        svg = svg[svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal))..];

        // A view box lets it scale; and clip paths need names of their own, since a page holds many figures.
        string head = $"<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{width}\" "
            + $"height=\"{height}\" viewBox=\"0 0 {width} {height}\" style=\"image-rendering:pixelated\"";
        return new(name, caption, head + svg.Replace("=\"Arial\"", "=\"Arial, Helvetica, sans-serif\"")
            .Replace("id=\"clipPath", $"id=\"{name}-").Replace("=\"url(#clipPath", $"=\"url(#{name}-"));
    }

    public static PlotModel Plot(params ReadOnlySpan<Axis> axes)
    {
        var plot = new PlotModel
        {
            Background = OxyColors.White,
            DefaultFont = "Arial",
            DefaultColors = Colours,
            PlotAreaBorderColor = Grey,
        };
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendLineSpacing = 4,
        });
        foreach (Axis axis in axes)
        {
            axis.AxisTitleDistance = 6;
            plot.Axes.Add(axis);
        }

        return plot;
    }

    public static LinearAxis Axis(AxisPosition position, string title) =>
        new() { Position = position, Title = Label(title, 60), MinimumPadding = 0.04, MaximumPadding = 0.04, MinorTickSize = 0 };

    /// <summary>A plot without axes or a frame, to draw on in its own coordinates.</summary>
    public static PlotModel Canvas(double left, double right, double bottom, double top)
    {
        PlotModel plot = Plot(
            new LinearAxis { Position = AxisPosition.Bottom, Minimum = left, Maximum = right, IsAxisVisible = false },
            new LinearAxis { Position = AxisPosition.Left, Minimum = bottom, Maximum = top, IsAxisVisible = false });
        plot.PlotAreaBorderThickness = plot.PlotMargins = plot.Padding = new(0);
        return plot;
    }

    public static LineSeries Line(IEnumerable<(double X, double Y)> points, string? title = null)
    {
        var line = new LineSeries { Title = title is null ? null : Label(title, 40), StrokeThickness = 1.8 };
        line.Points.AddRange(
            points.Where(point => double.IsFinite(point.X + point.Y)).Select(point => new DataPoint(point.X, point.Y)));
        return line;
    }

    public static LineSeries Dots(IEnumerable<(double X, double Y)> points, OxyColor colour, double size, string? title = null)
    {
        LineSeries dots = Line(points, title);
        (dots.LineStyle, dots.MarkerType, dots.MarkerSize, dots.MarkerFill) = (LineStyle.None, MarkerType.Circle, size, colour);
        return dots;
    }

    public static TextAnnotation Text(string text, double x, double y, HorizontalAlignment side = HorizontalAlignment.Center) =>
        new()
        {
            Text = text,
            TextPosition = new DataPoint(x, y),
            TextHorizontalAlignment = side,
            TextVerticalAlignment = VerticalAlignment.Middle,
            StrokeThickness = 0,
            Padding = new(0),
            FontSize = 11,
        };

    /// <summary>At most so many of the items, evenly spaced, with the first and the last.</summary>
    public static IEnumerable<T> Thinned<T>(T[] items, int most) => items.Length <= most
        ? items
        : Enumerable.Range(0, most).Select(i => items[(long)i * (items.Length - 1) / (most - 1)]);

    /// <summary>A long name loses its middle, since its side or number is often at the end.</summary>
    public static string RegionLabel(string name, int longest = LongestLabel)
    {
        const int End = 4;
        string bare = CanonicalNetworks.Shortened(name);
        return Label(bare.Length > longest ? $"{bare[..(longest - End - 1)]}…{bare[^End..]}" : bare, longest);
    }

    public static OxyColor Colour(int index) => Colours[index % Colours.Length];

    /// <summary>
    /// Users' text, short, without what XML forbids, and without the braces that the library reads as a subscript.
    /// </summary>
    public static string Label(string text, int longest = LongestLabel) => string.Concat(
        (text.Length > longest ? text[..(longest - 1)] + "…" : text).Select(letter => letter switch
        {
            '{' => '(',
            '}' => ')',
            _ => char.IsControl(letter) || !System.Xml.XmlConvert.IsXmlChar(letter) ? '?' : letter,
        }));

    /// <summary>
    /// The library's own widths are short of what browsers draw, which clips legends and labels. These leave room for
    /// DejaVu Sans, the widest of the usual stand-ins for Arial.
    /// </summary>
    private sealed class GenerousMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) => new(
            0.62 * fontSize * text.Split('\n').Max(line => line.Length),
            base.MeasureText(text, fontFamily, 1.3 * fontSize, fontWeight).Height);
    }
}
