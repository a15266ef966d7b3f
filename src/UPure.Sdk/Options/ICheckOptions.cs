using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>Implemented by a plugin whose options depend on each other or on the data.</summary>
public interface ICheckOptions
{
    /// <summary>Runs before any job starts: when planning, and again once the data is loaded.</summary>
    void Check(OptionCheck check);
}

/// <summary>What is known of the data, and where a plugin reports on its options.</summary>
public sealed class OptionCheck
{
    internal OptionCheck(ImageShape? shape) => Shape = shape;

    /// <summary>The images' shape; null while it is not known.</summary>
    public ImageShape? Shape { get; }

    /// <summary>How many labeled images a defense of the pool gets; null while that is not known.</summary>
    public int? Labeled { get; internal init; }

    internal List<(string Option, string Message)> Failures { get; } = [];

    internal List<(string Option, int Value)> Defaults { get; } = [];

    internal List<string> Ignored { get; } = [];

    /// <summary>The experiment file's folder.</summary>
    internal string Folder { get; init; } = Environment.CurrentDirectory;

    internal List<string> Files { get; } = [];

    internal List<(string Option, int Count)> HeldOut { get; } = [];

    internal bool HasOneTarget { get; private set; }

    /// <summary>Refuses the jobs in which <see cref="RepairContext.HoldOut"/> could not give this many images.</summary>
    public void RequireHeldOut(string option, int count) => HeldOut.Add((option, count));

    /// <summary>Refuses <c>target: all-to-all</c>, for an attack that aims at one class.</summary>
    public void RequireOneTarget() => HasOneTarget = true;

    /// <summary>Refuses the job. The user sees the message at the line that sets the option.</summary>
    /// <param name="option">The option as written in experiment files.</param>
    /// <param name="message">The cause and the remedy.</param>
    public void Fail(string option, string message) => Failures.Add((option, message));

    /// <summary>States the value an unset option takes on this data, so that writing it out makes the same job.</summary>
    public void Default(string option, int value) => Defaults.Add((option, value));

    /// <summary>States that an option has no effect beside the others. Jobs that differ only in it become one.</summary>
    public void Ignore(string option) => Ignored.Add(option);

    /// <summary>Names a further file that the plugin reads, by its absolute path. Stages are keyed by what it holds.</summary>
    public void Reads(string file) => Files.Add(file);
}
