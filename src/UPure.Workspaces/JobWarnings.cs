namespace UPure.Workspaces;

/// <summary>Why a job's figures cannot be taken as they stand.</summary>
/// <param name="Caveat">A few words, if its ASR misleads.</param>
/// <param name="Sentences">That in full, and what else there is to say.</param>
public sealed record JobWarnings(string? Caveat, IReadOnlyList<string> Sentences);
