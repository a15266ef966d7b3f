namespace UPure.Experiments;

/// <summary>Bounds far above real use. Each is checked before the work that it bounds.</summary>
internal static class Limits
{
    public const int FileBytes = 1 << 20;

    public const int Nesting = 32;

    /// <summary>Keys and values in a file once its aliases are written out.</summary>
    public const int Nodes = 250_000;

    /// <summary>Combinations, before any is excluded or found equal to another.</summary>
    public const int Jobs = 100_000;

    public const int ValuesInAJob = 500;

    /// <summary>Entries of <c>exclude</c> and of <c>rules</c>; each is tried on every job.</summary>
    public const int Patterns = 1_000;

    public const int NameLength = 100;
}
