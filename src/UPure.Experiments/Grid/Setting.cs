namespace UPure.Experiments;

/// <summary>A dotted key, and where its last part is written.</summary>
internal sealed record Key(string Written, Place Place)
{
    /// <summary>What keys are compared by.</summary>
    public string Folded { get; } = Names.Fold(Written);

    /// <summary>The key below this one; <c>defense.use</c> is <c>defense</c> itself.</summary>
    public static Key Of(Key? parent, Scalar name)
    {
        string written = parent is null ? name.Text.Trim() : $"{parent.Written}.{name.Text.Trim()}";
        return new(written.EndsWith(".use", StringComparison.OrdinalIgnoreCase) ? written[..^4] : written, name.Place);
    }

    public static string ParentOf(string key) => key[..Math.Max(0, key.LastIndexOf('.'))];

    public static string LastOf(string key) => key[(key.LastIndexOf('.') + 1)..];
}

/// <summary>One value for one key.</summary>
/// <param name="slot">The key's first word.</param>
/// <param name="key">The key.</param>
/// <param name="value">The value as written.</param>
/// <param name="rank">Of two settings of one key the higher rank wins, and equal ranks clash.</param>
/// <param name="owner">The <c>use</c> that this is written beside, which ties it to that plugin.</param>
internal sealed class Setting(Slot slot, Key key, Scalar value, int rank, Setting? owner) : Sweep(1, 1)
{
    public Slot Slot => slot;

    public Key Key => key;

    public Scalar Value => value;

    public int Rank => rank;

    public Setting? Owner => owner;

    /// <summary>Whether this is an option of its owner itself, which must then have it.</summary>
    public bool IsBesideUse => owner?.Key.Folded == Key.ParentOf(key.Folded);

    public override IEnumerable<Setting> Settings => [this];

    public override List<Draft> Apply(List<Draft> drafts) => drafts.ConvertAll(draft => draft.With(this));

    public override bool Matches(Func<Setting, bool> holds) => holds(this);
}

/// <summary>Who wins a key: the base, then the matrix or an <c>include</c>, then each rule, then each argument.</summary>
internal static class Ranks
{
    public const int Base = 0;
    public const int Matrix = 1;
    public const int FirstRule = 2;
    public const int FirstArgument = 1_000_000;
}
