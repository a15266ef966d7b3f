using UPure.Sdk.Testing;
using Xunit;

namespace Plugins;

public sealed class ExampleTests
{
    [Fact]
    public void KeepsTheContract() => PluginContract.Verify(() => new Example(new ExampleOptions()));
}
