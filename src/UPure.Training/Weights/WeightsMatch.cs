using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>Which tensors of a file belong in which of a network. Only the head may have another size.</summary>
public sealed class WeightsMatch
{
    private const int MostListed = 12;

    // Files from before PyTorch 0.4.1, torchvision's own among them, lack this counter, which no result depends on.
    private const string Counter = "num_batches_tracked";
    private readonly WeightsFile file;
    private readonly Dictionary<string, Tensor> state;
    private readonly Dictionary<string, StoredTensor> stored;

    /// <summary>Throws an <see cref="InputException"/> that lists the tensors which do not fit.</summary>
    public WeightsMatch(WeightsFile file, Network network, string? key = null)
    {
        (this.file, state) = (file, network.state_dict());
        Prefixes = BestPrefixes(file.Content.Tensors.Keys, state);
        if (key is not null)
        {
            string within = $"{key.TrimEnd('.')}.";
            var keys = file.Content.Tensors.Keys.Where(name => name.StartsWith(within, StringComparison.Ordinal)).ToList();
            Prefixes = keys.Count > 0 ? BestPrefixes(keys, state) : throw new InputException(
                $"{file.Path} has no weights under '{key}'. " + (Prefixes is [""]
                    ? "It holds one set, so remove model.weights_key."
                    : $"Set model.weights_key to {string.Join(" or ", Prefixes.Select(prefix => prefix.TrimEnd('.')))}."));
        }

        stored = file.Content.Tensors.Where(entry => entry.Key.StartsWith(Prefixes[0], StringComparison.Ordinal))
            .ToDictionary(entry => entry.Key[Prefixes[0].Length..], entry => entry.Value);

        string[] head = [.. state.Keys.Where(name => network.Head.parameters().Any(own => own.Handle == state[name].Handle))];
        long[]? ShapeOf(string name) => stored.GetValueOrDefault(name)?.Shape;
        bool DiffersInClassesAlone(string name) =>
            ShapeOf(name) is [var classes, .. var rest] && classes != state[name].size(0)
            && rest.SequenceEqual(state[name].shape.AsSpan(1));
        OtherHead = head.Length > 0 && head.All(DiffersInClassesAlone) ? ShapeOf(head[0])![0] : null;
        foreach (string name in OtherHead is null ? [] : head)
        {
            state.Remove(name);
            stored.Remove(name);
        }

        Check(network.GetName());
    }

    /// <summary>
    /// What stands before the network's names in the file, as <c>module.</c> does. The first is read; any others fit as well.
    /// </summary>
    public IReadOnlyList<string> Prefixes { get; }

    /// <summary>The classes of the file's head, if they are not the network's. The network then keeps its own head.</summary>
    public long? OtherHead { get; }

    public void Copy()
    {
        using var untracked = no_grad();
        foreach (var (name, target) in state.Where(entry => stored.ContainsKey(entry.Key)))
        {
            using var source = file.Load(stored[name]);
            target.copy_(source);
        }
    }

    private static List<string> BestPrefixes(IEnumerable<string> names, Dictionary<string, Tensor> state)
    {
        var votes = names.Where(name => name.Length <= WeightsFile.MaxNameLength)
            .SelectMany(name => Enumerable.Range(0, name.Length)
                .Where(start => (start == 0 || name[start - 1] == '.') && state.ContainsKey(name[start..]))
                .Select(start => name[..start]))
            .CountBy(prefix => prefix).ToList();
        int most = votes.Select(vote => vote.Value).DefaultIfEmpty().Max();
        return [.. votes.Where(vote => vote.Value == most).Select(vote => vote.Key).DefaultIfEmpty("")];
    }

    private void Check(string model)
    {
        static string Sizes(long[] shape) => $"[{string.Join(", ", shape)}]";
        static string? Line(string title, IEnumerable<string> names) => names.ToList() switch
        {
            [] => null,
            var all =>
                $"  {title} ({all.Count}): {string.Join(", ", all.Take(MostListed))}{(all.Count > MostListed ? ", …" : "")}",
        };

        string?[] lines =
        [
            Line(
                "missing from the file",
                state.Keys.Except(stored.Keys).Where(name => !name.EndsWith(Counter, StringComparison.Ordinal))),
            Line("not in the model", stored.Keys.Except(state.Keys).Except(ModelFile.InputKeys)),
            Line(
                "of another shape",
                from name in state.Keys.Intersect(stored.Keys)
                where !stored[name].Shape.SequenceEqual(state[name].shape)
                select $"{name} is {Sizes(stored[name].Shape)} for {Sizes(state[name].shape)}"),
        ];
        if (lines.OfType<string>().ToList() is [_, ..] faults)
        {
            throw new InputException(
                $"{file.Path} does not fit the model {model}. Name the model and the options that it was made with.\n" +
                string.Join('\n', faults));
        }
    }
}
