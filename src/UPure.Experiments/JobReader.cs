using System.Text.Json;

namespace UPure.Experiments;

/// <summary>Rebuilds a job in another process.</summary>
public static class JobReader
{
    /// <param name="parameters">A job's <see cref="Job.Params"/>, as the workspace stores them.</param>
    /// <param name="folder">The experiment file's folder.</param>
    /// <param name="catalog">The plugins.</param>
    /// <param name="services">What they are made with.</param>
    public static Job FromParams(
        IReadOnlyDictionary<string, JsonElement> parameters, string folder, PluginCatalog catalog, IServiceProvider services)
    {
        var place = new Place(new("a stored job", Path.GetFullPath(folder)));
        var problems = new Problems();
        var entries = parameters.Select(pair => new Entry(
            new(place, pair.Key, plain: false),
            new Scalar(
                place,
                pair.Value.ValueKind == JsonValueKind.String ? pair.Value.GetString()! : pair.Value.GetRawText(),
                plain: false)));
        var settings = new SweepReader(Slot.OfJob, problems).ReadJob(new Mapping(place, [.. entries]), Ranks.Base);

        var resolver = new Resolver(catalog, place, services);
        var list = new JobList(resolver, problems);
        list.Add(settings.Apply([Draft.Empty()])[0]);
        problems.AddRange(UnknownKeys.Strays(resolver.Sections));
        problems.ThrowIfAny();
        return list.Jobs[0];
    }
}
