using System.ComponentModel;
using UPure.Workspaces;

namespace UPure.Orchestration;

internal static class Git
{
    /// <summary>The file, with the state of the repository that holds it, if there is one with a commit.</summary>
    public static SourceRecord SourceOf(string file)
    {
        string? Ask(params string[] arguments) =>
            Shell.Run("git", ["--no-optional-locks", "-C", Path.GetDirectoryName(file)!, .. arguments]) is (0, var output, _)
                ? output.Trim()
                : null;

        try
        {
            return Ask("rev-parse", "HEAD") is { } commit
                ? new(file, commit)
                {
                    GitTree = Ask("status", "--porcelain", "--untracked-files=no") == "" && Ask("ls-files", "--", file) != ""
                        ? "clean"
                        : "dirty",
                }
                : new(file);
        }
        catch (Win32Exception)
        {
            return new(file);
        }
    }
}
