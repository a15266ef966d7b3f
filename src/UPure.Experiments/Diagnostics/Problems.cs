using UPure.Imaging;

namespace UPure.Experiments;

/// <summary>A mistake of the user's; the message is "cause; remedy".</summary>
internal sealed record Problem(Place Place, string Message)
{
    /// <summary>A key that stands where no job has one. Once the plugins are known, they may show where it belongs.</summary>
    public string? LooseKey { get; init; }

    public InputException ToException() => new(ToString());

    public override string ToString() => $"{Place}: {Message}";
}

/// <summary>Collects mistakes, so that the user sees all of them at once and each only once.</summary>
internal sealed class Problems(IEnumerable<Problem>? earlier = null)
{
    private const int MostShown = 50;
    private readonly HashSet<Problem> found = [.. earlier ?? []];

    public IReadOnlyCollection<Problem> All => found;

    public void Add(Place place, string message) => found.Add(new(place, message));

    public void AddRange(IEnumerable<Problem> problems) => found.UnionWith(problems);

    public void ThrowIfAny()
    {
        if (found.Count > 0)
        {
            throw ToException();
        }
    }

    public InputException ToException()
    {
        var lines = found
            .OrderBy(problem => (problem.Place.Origin.Argument, problem.Place.Line, problem.Place.Column))
            .Take(MostShown)
            .Select(problem => problem.ToString());
        return new(string.Join('\n', found.Count > MostShown ? lines.Append($"and {found.Count - MostShown} more") : lines));
    }
}
