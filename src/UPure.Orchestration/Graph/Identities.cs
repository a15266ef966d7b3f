using System.Globalization;
using System.Text;
using UPure.Experiments;

namespace UPure.Orchestration;

/// <summary>Texts that are equal only for things that give equal output.</summary>
public static class Identities
{
    /// <summary>Changes with a plugin's build, with its options, and with what the files that they name hold.</summary>
    public static string Of(PluginChoice choice) => Of(choice, new PathDigests().Of);

    /// <summary>With paths as <paramref name="ofPath"/> gives them.</summary>
    internal static string Of(PluginChoice choice, Func<string, string> ofPath) => new PluginInputs(".", ofPath).Of(choice).Text;

    // With its length before each part, no text of the user's can pass for two parts.
    internal static string Join(params ReadOnlySpan<object?> parts)
    {
        var joined = new StringBuilder(256);
        foreach (object? part in parts)
        {
            string text = Convert.ToString(part, CultureInfo.InvariantCulture) ?? "";
            joined.Append(text.Length).Append(':').Append(text);
        }

        return joined.ToString();
    }
}
