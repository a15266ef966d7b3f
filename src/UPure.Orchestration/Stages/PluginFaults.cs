using System.Diagnostics;
using UPure.Experiments;
using UPure.Sdk.Registration;

namespace UPure.Orchestration;

/// <summary>Finds the plugin, and the line in it, that an exception came through.</summary>
internal static class PluginFaults
{
    public static string Describe(Exception fault, PluginCatalog catalog)
    {
        fault = fault is AggregateException { InnerException: { } first } ? first : fault;
        string cause = $"{fault.GetType().Name}: {fault.Message.Split('\n')[0]}";
        var byAssembly = catalog.All.Where(plugin => plugin != Chain.Plugin).ToLookup(plugin => plugin.Implementation.Assembly);
        var frames = new StackTrace(fault, fNeedFileInfo: true).GetFrames()
            .Select(frame => (Frame: frame, Type: Outermost(frame.GetMethod()?.DeclaringType)))
            .Where(call => call.Type is not null && byAssembly.Contains(call.Type.Assembly))
            .ToList();
        if (frames is not [var (innermost, type), ..])
        {
            return cause;
        }

        // The innermost call may be in a helper, which several plugins of its assembly share.
        var callers = frames.Select(
            call => byAssembly[call.Type!.Assembly].FirstOrDefault(plugin => Outermost(plugin.Implementation) == call.Type))
            .OfType<PluginDescriptor>().Distinct().ToList();
        var suspects = byAssembly[type!.Assembly].ToList();
        var plugin = callers.Find(suspects.Contains) ?? (suspects is [var only] ? only : null);
        string who = plugin is null ? $"A plugin of {type.Assembly.GetName().Name}" : $"The {plugin.Kind.Word} '{plugin.Name}'";
        who += callers.LastOrDefault(other => other != plugin) is { } outer
            ? $", called by the {outer.Kind.Word} '{outer.Name}',"
            : "";
        string where = innermost.GetFileName() is { } file
            ? $"at {Path.GetFileName(file)}:{innermost.GetFileLineNumber()}"
            : $"in {type.Name}";
        return $"{who} failed {where} with {cause}";
    }

    // Lambdas and iterators are compiled into nested types, and a plugin may nest classes of its own.
    private static Type? Outermost(Type? type) => type?.DeclaringType is { } outer ? Outermost(outer) : type;
}
