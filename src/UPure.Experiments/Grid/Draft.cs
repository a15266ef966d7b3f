namespace UPure.Experiments;

/// <summary>A job as written: for each slot, the settings that reach it.</summary>
internal sealed class Draft(Pile[] piles)
{
    public static Draft Empty() => new([.. Slot.OfJob.Select(_ => new Pile(null, null))]);

    public Pile this[Slot slot] => piles[slot.Index];

    public Draft With(Setting setting) => With(setting.Slot, this[setting.Slot].With(setting));

    public Draft With(Slot slot, Pile settings)
    {
        Pile[] next = [.. piles];
        next[slot.Index] = settings;
        return new(next);
    }
}

/// <summary>The settings of one slot. Equal piles are one object, so a slot is read once however many jobs share it.</summary>
internal sealed class Pile(Pile? below, Setting? top)
{
    private readonly Pile? below = below;
    private readonly Setting? top = top;
    private Dictionary<Setting, Pile>? above;

    public bool IsEmpty => top is null;

    /// <summary>The last one first.</summary>
    public IEnumerable<Setting> Settings
    {
        get
        {
            for (var pile = this; pile?.top is { } setting; pile = pile.below)
            {
                yield return setting;
            }
        }
    }

    public Pile With(Setting setting)
    {
        above ??= [];
        return above.TryGetValue(setting, out var pile) ? pile : above[setting] = new(this, setting);
    }
}
