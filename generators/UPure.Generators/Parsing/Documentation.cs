using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;

namespace UPure.Generators;

/// <summary>A type's documentation comment, as plain text.</summary>
internal sealed class Documentation(INamedTypeSymbol type)
{
    private readonly XElement comment = Read(type);

    public string Summary => PlainText(comment.Descendants("summary").FirstOrDefault());

    public string Parameter(string name) =>
        PlainText(comment.Descendants("param").FirstOrDefault(element => (string?)element.Attribute("name") == name));

    // The compiler parses these comments only for projects that write a documentation file, so read the source itself.
    private static XElement Read(INamedTypeSymbol type)
    {
        var lines = type.DeclaringSyntaxReferences
            .SelectMany(declaration => declaration.GetSyntax().GetLeadingTrivia().ToFullString().Split('\n'))
            .Select(line => line.Trim())
            .Where(line => line.StartsWith("///", StringComparison.Ordinal))
            .Select(line => line.Substring(3));
        string xml = type.DeclaringSyntaxReferences.IsEmpty ? type.GetDocumentationCommentXml() ?? "" : string.Join(" ", lines);

        // A bare & or < is a common slip, and should not cost a plugin its help.
        xml = Regex.Replace(Regex.Replace(xml, @"&(?!#?\w+;)", "&amp;"), @"<(?![/!\p{L}])", "&lt;");
        try
        {
            return XElement.Parse($"<comment>{xml}</comment>", LoadOptions.PreserveWhitespace);
        }
        catch (XmlException)
        {
            return new XElement("comment");
        }
    }

    private static string PlainText(XElement? element) => Regex.Replace(TextOf(element), @"\s+", " ").Trim();

    private static string TextOf(XNode? node) => node switch
    {
        XText text => text.Value,
        XElement { IsEmpty: false } element =>
            string.Concat(element.Nodes().Select(TextOf)) + (element.Name == "para" ? " " : ""),
        XElement element when element.Attribute("name") is { } parameter => Names.Snake(parameter.Value),
        XElement element when element.Attribute("cref") is { } member => member.Value.Split('(')[0].Split('.', ':').Last(),
        XElement element => element.FirstAttribute?.Value ?? " ",
        _ => "",
    };
}
