using System.Globalization;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>Reads the slots of drafts, each distinct one once, with all that is known of the data without loading it.</summary>
/// <param name="catalog">The plugins.</param>
/// <param name="file">The experiment file.</param>
/// <param name="services">What the plugins are made with, to be asked about their options.</param>
internal sealed class Resolver(PluginCatalog catalog, Place file, IServiceProvider services)
{
    private readonly Dictionary<(Pile, Section?), Section> sections = [];

    /// <summary>All that have been read.</summary>
    public IReadOnlyCollection<Section> Sections => sections.Values;

    public Section Read(Draft draft, Slot slot)
    {
        var data = (slot.Kind is null && slot != Slot.Training) || slot == Slot.Dataset ? null : Read(draft, Slot.Dataset);
        if (!sections.TryGetValue((draft[slot], data), out var section))
        {
            sections[(draft[slot], data)] = section = SectionReader.Read(catalog, slot, draft[slot].Settings, file);
            Complete(section, data ?? section);
        }

        return section;
    }

    private void Complete(Section section, Section data)
    {
        if (section is { Plugin: { } plugin, Problems: [] })
        {
            if (section == data)
            {
                section.Problems.AddRange(
                    PluginChecks.Guard(section, section.Slot.Name, () => section.Dataset = plugin.Create<IDataset>(services)));
            }

            section.Problems.AddRange(PluginChecks.Run(
                section, data.Dataset?.Shape, data.Bind(SplitOptions.Bind).Labels as int?, services, (choice, key, check) =>
                    Heed(section, choice, key, check)));
            section.Problems.AddRange([.. AskNeeds(section, plugin), .. StepChecks.Order(section)]);
        }

        if (section.Plugin?.Is<IChoosesVictims>() == true)
        {
            LeaveVictimsToPlugin(section);
        }

        if (section.HostOptions.GetValueOrDefault("optimizer") is "adamw"
            && section.Parameters[Names.Fold("training.learning_rate")] is { Source: null } rate)
        {
            section.Parameters[Names.Fold(rate.Key)] = rate with { Value = TrainingOptions.AdamWLearningRate };
            section.HostOptions["learning_rate"] = TrainingOptions.AdamWLearningRate;
        }

        if (section.Parameters.TryGetValue("attack.target", out var target))
        {
            NumberTarget(section, target, data.Dataset?.Classes);
        }

        if (data.Dataset is { AllowsFlip: false } && section.Parameters.TryGetValue("training.flip", out var flip))
        {
            // Either value is kept with the job, since leaving it out would mean the other default.
            object value = section.HostOptions["flip"] = flip.Source is not null && flip.Value is true;
            section.Parameters[flip.Key] = flip with { Value = value, Ignored = false };
        }

        if (section.Dataset?.Classes is { } classes)
        {
            section.Problems.AddRange(DataChecks.TooFewLabels(section, classes));
        }
    }

    /// <summary>Of the options that choose the poisoned images, only a rate of 0 still has an effect.</summary>
    private static void LeaveVictimsToPlugin(Section attack)
    {
        bool poisons = attack.HostOptions.GetValueOrDefault("rate") is not 0.0;
        string[] ignored = poisons ? ["attack.source", "attack.indices", "attack.rate"] : ["attack.source", "attack.indices"];
        foreach (string key in ignored)
        {
            attack.Parameters[key] = attack.Parameters[key] with { Ignored = true };
        }

        attack.HostOptions.Remove("indices");
        (attack.HostOptions["source"], attack.HostOptions["rate"]) = ("any", poisons ? double.Epsilon : 0.0);
    }

    /// <summary>Asks the plugins which stages they need before their own.</summary>
    private Problem[] AskNeeds(Section section, PluginChoice plugin) =>
        section.Problems.Count > 0 ? [] : PluginChecks.Guard(section, section.Slot.Name, () =>
        {
            section.Needs = section.Slot == Slot.Attack ? PluginNeeds.Of(plugin, services) : default;
            foreach (var (index, (key, step)) in section.Steps.ToList().Index())
            {
                section.Steps[index] = (key, step with { Needs = PluginNeeds.Of(step.Choice, services) });
            }
        });

    private static void Heed(Section section, PluginChoice choice, string key, OptionCheck check)
    {
        var options = (Dictionary<string, object>)choice.Options;
        choice.Files.AddRange(check.Files);
        foreach (var (option, value) in check.Defaults)
        {
            string folded = Names.Fold($"{key}.{option}");
            if (section.Parameters.GetValueOrDefault(folded) is { Value: null } unset)
            {
                section.Parameters[folded] = unset with { Value = value };
                options[option] = value;
            }
        }

        // Back to the default, so that the stages of equal jobs are equal too.
        var ignorable = choice.Plugin.Options.Where(option => !option.Required && option.Type != OptionType.Strategy);
        foreach (var option in ignorable.IntersectBy(check.Ignored, option => option.Name))
        {
            string folded = Names.Fold($"{key}.{option.Name}");
            section.Parameters[folded] = section.Parameters[folded] with { Ignored = true };
            options.Remove(option.Name);
            if (option is { Default: { } fallback, OmittedAtDefault: false })
            {
                options[option.Name] = fallback;
            }
        }
    }

    /// <summary>Makes a class by its name and by its number the same job.</summary>
    private static void NumberTarget(Section section, Parameter target, IReadOnlyList<string>? classes)
    {
        Reading Number(Reading written)
        {
            if (written.Value is not string text)
            {
                return written;
            }

            try
            {
                if ((classes is null ? -1 : new PoisonOptions(Target: text).TargetIn(classes)) is not { } index)
                {
                    return new(PoisonOptions.AllToAll);
                }

                string digits = index.ToString(CultureInfo.InvariantCulture);

                // Where classes are named by numbers, the index could be read as another class's name.
                text = classes is null ? text : classes.Contains(digits) ? classes[index] : digits;
                return int.TryParse(text, CultureInfo.InvariantCulture, out int number) && Numbers.Format(number) == text
                    ? new(number)
                    : new(text);
            }
            catch (InputException fault)
            {
                return Reading.Refuse(fault.Message);
            }
        }

        var (value, fault) = Number(new(target.Value));
        section.Parameters[target.Key] = target with { Value = value, Read = scalar => Number(target.Read(scalar)) };
        if (fault is not null)
        {
            section.Problems.Add(section.ProblemAt(target.Key, fault));
        }
        else if (value is not null)
        {
            section.HostOptions["target"] = Numbers.Format(value);
        }
    }
}
