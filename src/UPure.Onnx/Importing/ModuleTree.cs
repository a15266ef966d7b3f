using TorchSharp.Modules;
using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>
/// Puts weights and layers at their dotted names, so that a state dict has the names of the file's own network.
/// </summary>
internal sealed class ModuleTree(nn.Module root)
{
    private const int LongestName = 200;

    // Moving a module to a device would set the property of a parameter's name.
    private static readonly string[] Reserved = ["", "training", "name", "Head", "input"];

    private readonly Dictionary<string, nn.Module> branches = new() { [""] = root };
    private readonly HashSet<string> leaves = [];

    /// <summary>The function gives the parameter as it is now: a move to a device replaces it.</summary>
    public Func<Tensor> Add(string name, Tensor values)
    {
        var (branch, leaf) = PlaceOf(name);
        branch.register_parameter(leaf, (Parameter)nn.Parameter(values).DetachFromDisposeScope());
        return () => branch.get_parameter(leaf)!;
    }

    public TModule Add<TModule>(string name, TModule module)
        where TModule : nn.Module
    {
        var (branch, leaf) = PlaceOf(name);
        branch.register_module(leaf, module);
        return module;
    }

    private (nn.Module Branch, string Leaf) PlaceOf(string name)
    {
        string[] parts = name.Split('.');
        string[] paths = name.Length <= LongestName
            ? [.. parts.Select((_, depth) => string.Join('.', parts[..(depth + 1)]))]
            : [];
        if (paths.Length == 0 || parts.Intersect(Reserved).Any() || paths.Any(leaves.Contains) || branches.ContainsKey(name))
        {
            return PlaceOf(Enumerable.Range(leaves.Count, int.MaxValue - leaves.Count).Select(number => $"unnamed_{number}")
                .First(free => !leaves.Contains(free) && !branches.ContainsKey(free)));
        }

        var branch = root;
        foreach (var (part, path) in parts.Zip(paths).SkipLast(1))
        {
            if (!branches.TryGetValue(path, out var next))
            {
                branch.register_module(part, branches[path] = next = new Branch());
            }

            branch = next;
        }

        leaves.Add(name);
        return (branch, parts[^1]);
    }

    private sealed class Branch() : nn.Module(nameof(Branch));
}
