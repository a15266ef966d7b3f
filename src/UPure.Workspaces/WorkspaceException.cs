namespace UPure.Workspaces;

/// <summary>A workspace cannot be used. The message names the path, the cause and the remedy.</summary>
public sealed class WorkspaceException(string message, Exception? cause = null) : Exception(message, cause);
