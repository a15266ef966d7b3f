using UPure.Sdk;

namespace UPure.Experiments;

/// <summary>What a poisoner, a filter or a purifier asks of the host before it runs.</summary>
/// <param name="Torch">A stage of its own with tensors.</param>
/// <param name="Surrogate">The attacker's own network.</param>
/// <param name="Model">The job's model, trained on the pool as the filter finds it.</param>
public readonly record struct PluginNeeds(bool Torch, bool Surrogate = false, bool Model = false)
{
    internal static PluginNeeds Of(PluginChoice choice, IServiceProvider services) =>
        !(choice.Is<IPoisoner>() || choice.Is<IPoolFilter>() || choice.Is<IPurifier>()) ? default : choice.Create<object>(services) switch
        {
            IPoisoner poisoner => new(poisoner.UsesTorch || poisoner.NeedsSurrogate, Surrogate: poisoner.NeedsSurrogate),
            IPoolFilter filter => new(filter.UsesTorch || filter.NeedsModel, Model: filter.NeedsModel),
            var purifier => new(((IPurifier)purifier).StoresFit),
        };
}
