namespace UPure.Pools;

/// <summary>What the user says of a layout; see the options of the data set <c>folder</c>.</summary>
internal sealed record LayoutOptions(
    double TestShare = LayoutOptions.UsualTestShare, int SplitSeed = 0, string? Test = null, string? LabelList = null,
        string? LabelColumn = null)
{
    public const double UsualTestShare = 0.2;
}

/// <summary>Which images of a pool are trained and tested on, in order, each with its <see cref="Item.Class"/>.</summary>
internal sealed record Layout(
    IReadOnlyList<string> Classes,
    IReadOnlyList<Item> Train,
    IReadOnlyList<Item> Test,
    IReadOnlyList<Item> Unlabeled,
    Account Account);

/// <summary>What was guessed and what was left out.</summary>
internal sealed class Account
{
    private const int MostNamed = 3;

    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The lists that were used.</summary>
    public HashSet<string> Read { get; } = [];

    public static string Counted(int count, string noun) =>
        FormattableString.Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Some(IEnumerable<string> names) =>
        string.Join(", ", names.Take(MostNamed)) + (names.Skip(MostNamed).Any() ? ", …" : "");

    /// <summary>Warns of images, if there are any; the sentence gets their number and a few of their names.</summary>
    public void Warn(IReadOnlyCollection<Item> items, Func<string, string> sentence)
    {
        if (items.Count > 0)
        {
            Warnings.Add(sentence($"{Counted(items.Count, "image")} ({Some(items.Select(item => item.Name))})"));
        }
    }

    public void LeaveOut(IEnumerable<string> examples)
    {
        if (examples.ToList() is [_, ..] names)
        {
            string remedy = names.Any(name => Names.RoleOf(name.Split('/')[0]) == Role.Validation)
                ? " To test on the validation set, set dataset.test=val."
                : "";
            Warnings.Add($"Images outside the train, test and unlabeled folders are not used, such as {Some(names)}.{remedy}");
        }
    }
}
