using UPure.Imaging;

namespace UPure.Experiments;

/// <summary>A file or a command-line argument.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Folder">Where its relative paths start.</param>
/// <param name="Argument">Its position on the command line, from 1; 0 for a file.</param>
internal sealed record Origin(string Name, string Folder, int Argument = 0);

/// <summary>Where something is written. Line 0 stands for the whole origin.</summary>
internal sealed record Place(Origin Origin, int Line = 0, int Column = 0)
{
    /// <summary>For a mistake that stops all further reading.</summary>
    public InputException Refuse(string message) => new Problem(this, message).ToException();

    public override string ToString() => Line == 0 || Origin.Argument > 0 ? Origin.Name : $"{Origin.Name}:{Line}:{Column}";
}
