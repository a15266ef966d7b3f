namespace UPure.Sdk;

/// <summary>A poisoner whose images are fixed before the job begins. None of them is drawn as a labeled one.</summary>
internal interface IChoosesVictims
{
    /// <summary>Their indices in the pool, in rising order.</summary>
    IReadOnlyList<int> Victims(int poolSize);
}
