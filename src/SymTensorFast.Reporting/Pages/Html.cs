using System.Net;
using System.Text;

namespace SymTensorFast.Reporting;

/// <summary>A page that needs no other file. Every string that it is given is text, and is escaped.</summary>
internal sealed class Html
{
    private readonly StringBuilder _page = new();

    public Html(string title)
    {
        using var style = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream("report.css")!);
        _page.Append("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n")
            .Append("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n")
            .Append(
                "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; "
                + "img-src data:\">\n")
            .Append("<style>\n").Append(style.ReadToEnd()).Append("</style>\n");
        Add("title", title);
        _page.Append("</head>\n<body>\n");
    }

    public void Add(string tag, string text) =>
        _page.Append('<').Append(tag).Append('>').Append(WebUtility.HtmlEncode(text)).Append("</").Append(tag).Append(">\n");

    public void List(IEnumerable<string> items)
    {
        _page.Append("<ul>\n");
        foreach (string item in items)
        {
            Add("li", item);
        }

        _page.Append("</ul>\n");
    }

    /// <summary>The first row is the header.</summary>
    public void Table(IEnumerable<string[]> rows)
    {
        _page.Append("<div class=\"table\"><table>\n");
        foreach ((int index, string[] row) in rows.Index())
        {
            _page.Append("<tr>");
            Array.ForEach(row, cell => Add(index == 0 ? "th" : "td", cell));
            _page.Append("</tr>\n");
        }

        _page.Append("</table></div>\n");
    }

    /// <summary>Side by side where there is room, with a table after them if it has rows.</summary>
    public void Figures(IEnumerable<Figure> figures, IEnumerable<string[]>? table = null)
    {
        _page.Append("<div class=\"figures\">\n");
        foreach (Figure figure in figures)
        {
            _page.Append("<figure>").Append(figure.Svg);
            _page.Append(figure.Notes is [] ? "<figcaption>" : "<figcaption class=\"card\">");
            Array.ForEach([figure.Caption, .. figure.Notes], line => Add("div", line));
            _page.Append("</figcaption></figure>\n");
        }

        if (table?.Count() > 1)
        {
            Table(table);
        }

        _page.Append("</div>\n");
    }

    /// <summary>What most readers can skip, shown at a click.</summary>
    public void Folded(string title, Action addContent)
    {
        _page.Append("<details>\n");
        Add("summary", title);
        addContent();
        _page.Append("</details>\n");
    }

    public override string ToString() => _page + "</body>\n</html>\n";
}
