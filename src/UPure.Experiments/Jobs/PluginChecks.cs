using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Experiments;

/// <summary>Lets plugins check their own options.</summary>
internal static class PluginChecks
{
    /// <summary>
    /// Checks the section's plugin and its strategies. <paramref name="heed"/> gets each one's key and findings.
    /// </summary>
    public static List<Problem> Run(
        Section section, ImageShape? shape, int? labeled, IServiceProvider services, Action<PluginChoice, string, OptionCheck>? heed = null)
    {
        var problems = new List<Problem>();
        void Visit(PluginChoice choice, string key)
        {
            var check = new OptionCheck(shape) { Labeled = labeled, Folder = section.Folder };
            if (choice.Is<ICheckOptions>())
            {
                problems.AddRange(Guard(section, key, () => choice.Create<ICheckOptions>(services).Check(check)));
            }

            problems.AddRange(check.Failures.Select(failure => section.ProblemAt($"{key}.{failure.Option}", failure.Message)));
            check.HeldOut.ForEach(need => section.HeldOut[key] = need);
            if (check.HasOneTarget && section.HostOptions.GetValueOrDefault("target") is string target
                && Names.Fold(target) is "alltoall" or "all2all")
            {
                problems.Add(section.ProblemAt(
                    "attack.target", $"{choice.Plugin.Name} aims at one class, so it cannot do all-to-all; name a class"));
            }

            heed?.Invoke(choice, key, check);
            foreach (var (name, value) in choice.Options)
            {
                if (value is PluginChoice nested)
                {
                    Visit(nested, $"{key}.{name}");
                }
            }
        }

        if (section is { Plugin: { } plugin, Steps: [] })
        {
            Visit(plugin, section.Slot.Name);
        }

        section.Steps.ForEach(link => Visit(link.Step.Choice, link.Key));
        return problems;
    }

    /// <summary>Runs a plugin's code, and shows whatever it throws at the line that names the plugin.</summary>
    public static Problem[] Guard(Section section, string key, Action action)
    {
        try
        {
            action();
            return [];
        }
        catch (InputException fault)
        {
            return [section.ProblemAt(key, fault.Message)];
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            string name = (string)section.Parameters[Names.Fold(key)].Value!;
            string cause = $"{fault.GetType().Name}: {fault.Message}";
            string message = $"the plugin {name} failed on these options ({cause}); change them, or mend the plugin";
            return [section.ProblemAt(key, message)];
        }
    }
}
