using UPure.Imaging;

namespace UPure.Sdk.Testing;

/// <summary>The conditions of one run of a plugin. None but the shape may change its outcome.</summary>
internal sealed record Trial(ImageShape Shape)
{
    public int Threads { get; init; } = 1;

    /// <summary>Whether images are edited one at a time, from last to first.</summary>
    public bool Backwards { get; init; }

    /// <summary>Whether training stops halfway and goes on from what a checkpoint holds.</summary>
    public bool Interrupted { get; init; }

    /// <summary>Whether torch's generator is to be seeded for the plugin.</summary>
    public bool UsesTorch { get; init; }

    /// <summary>What the plugin has fitted with <see cref="StepContext.Once"/>.</summary>
    public Dictionary<string, byte[]> Stored { get; init; } = [];

    /// <summary>The plugin's stream, with torch's generator seeded beside it.</summary>
    public RandomStream Seeded(string name)
    {
        if (UsesTorch)
        {
            TorchState.Seed(Stream(name).Fork("torch"));
        }

        return Stream(name);
    }

    public static RandomStream Stream(string name) => new RandomStream(1).Fork(name);
}
