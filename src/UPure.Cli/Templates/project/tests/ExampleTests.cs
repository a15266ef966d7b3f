using UPure.Sdk.Testing;
using Xunit;

// Torch's random generator belongs to the whole process.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Plugins;

public sealed class ExampleTests
{
    [Fact]
    public void KeepsTheContract() => PluginContract.Verify(() => new Example(new ExampleOptions()));
}
