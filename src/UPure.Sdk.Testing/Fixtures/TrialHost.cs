namespace UPure.Sdk.Testing;

/// <summary>Stores fitted values as the host does, and adds all else that a plugin puts out to the outcome.</summary>
internal sealed class TrialHost(Trial trial, Outcome outcome) : StepHost
{
    public override void Report(string name, double value) => outcome.Report(name, value);

    public override void Attach(string file, byte[] content) => outcome.Add(content);

    public override byte[] Once(string name, Func<byte[]> fit)
    {
        Reseed("before");
        byte[] values = trial.Stored.TryGetValue(name, out byte[]? stored) ? stored : trial.Stored[name] = fit();
        Reseed("after");
        return values;

        // A plugin without tensors is checked without libtorch.
        void Reseed(string when)
        {
            if (trial.UsesTorch)
            {
                TorchState.Seed(Trial.Stream(name).Fork(when));
            }
        }
    }
}
