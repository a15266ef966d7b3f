namespace UPure.Imaging;

/// <summary>How far a long piece of work has come.</summary>
/// <param name="Task">What is being done, in a few words. Reports with the same text belong to one task.</param>
/// <param name="Done">Units finished.</param>
/// <param name="Total">Units in all; the task ends when <paramref name="Done"/> reaches it.</param>
public readonly record struct WorkProgress(string Task, long Done, long Total);
