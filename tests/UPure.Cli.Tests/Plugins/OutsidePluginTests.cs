using System.Text.Json;
using Microsoft.CodeAnalysis;
using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Plugins;

public sealed class OutsidePluginTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_plugin_is_found_by_its_file_and_by_any_folder_above_it()
    {
        folder.Write("lab work/bin/Release/net10.0/Lab.DLL", Attack("lab"));
        folder.Write("lab work/bin/Release/net10.0/native.dll", "not an assembly");
        folder.Write("lab work/obj/Lab.dll", Attack("stale"));
        folder.Write("lab work/tests/bin/Release/net10.0/Lab.dll", Attack("stale"));
        folder.Write(
            "lab work/tests/bin/Release/net10.0/UPure.Sdk.dll", File.ReadAllBytes(typeof(Sdk.IAttack).Assembly.Location));

        var plugin = Assert.Single(Outside("lab work", "lab work/bin/Release/net10.0/Lab.DLL"));
        Assert.Equal("lab", plugin.GetProperty("name").GetString());
        Assert.Equal(
            ["size", "rate", "target", "source", "indices"],
            plugin.GetProperty("options").EnumerateArray().Select(option => option.GetProperty("name").GetString()));
    }

    [Fact]
    public void The_fingerprint_follows_the_plugin_and_its_dependencies_and_not_its_folder()
    {
        WriteWithHelper("first", "lab", helperValue: 1);
        WriteWithHelper("moved", "lab", helperValue: 1);
        folder.Write("moved/Unrelated.dll", Helper(3, "Unrelated"));
        WriteWithHelper("other-helper", "lab", helperValue: 2);
        WriteWithHelper("other-code", "lab2", helperValue: 1);

        string first = Fingerprint("first");
        Assert.Equal(first, Fingerprint("moved"));
        Assert.NotEqual(first, Fingerprint("other-helper"));
        Assert.NotEqual(first, Fingerprint("other-code"));

        string Fingerprint(string path) => Outside(path).Single().GetProperty("fingerprint").GetString()!;
    }

    [Fact]
    public void Each_plugin_gets_a_logger_and_its_own_version_of_a_dependency()
    {
        WriteWithHelper("plugins/one", "one", helperValue: 1);
        WriteWithHelper("plugins/two", "two", helperValue: 2);
        folder.Write("plugins/one/UPure.Sdk.dll", File.ReadAllBytes(typeof(Sdk.IAttack).Assembly.Location));
        folder.Write(
            "grid.yaml", "{ name: grid, plugins: [plugins], base: { dataset: shapes }, matrix: { attack: [one, two] } }");

        string log = Tool.RunUPure(folder.Root, "plan", "grid.yaml").Expect().Error;
        Assert.Contains("one has helper 1", log);
        Assert.Contains("two has helper 2", log);
    }

    [Fact]
    public void A_service_that_the_host_lacks_is_refused_when_planning()
    {
        folder.Write("Lab.dll", Attack("lab", parameter: ", IFormatProvider lacking", body: "_ = lacking;"));
        folder.Write("grid.yaml", "{ name: grid, plugins: [Lab.dll], base: { dataset: shapes, attack: lab } }");
        Assert.Matches("attack 'lab'.*IFormatProvider", Tool.RunUPure(folder.Root, "plan", "grid.yaml").Expect(2).Error);
    }

    [Fact]
    public void A_taken_name_is_refused_with_both_owners()
    {
        folder.Write("both/One.dll", Attack("lab", assembly: "One"));
        folder.Write("both/Two.dll", Attack("lab", assembly: "Two"));
        Assert.Matches("Two.dll: the attack 'lab' has the name of one in .*One.dll", Refusal("both"));
    }

    [Fact]
    public void A_missing_dependency_is_named()
    {
        WriteWithHelper("bin", "lab", helperValue: 1);
        File.Delete(folder["bin/Helper.dll"]);
        Assert.Contains("the plugin lab needs Helper.dll", Refusal("bin"));
    }

    [Fact]
    public void A_newer_sdk_is_refused()
    {
        var future = PluginCompiler.Parse(
            """
            [assembly: System.Reflection.AssemblyVersion("99.0.0.0")]
            namespace UPure.Sdk.Registration;
            public class PluginAssemblyAttribute : Attribute;
            """,
            "UPure.Sdk");
        var plugin = PluginCompiler.Parse("[assembly: UPure.Sdk.Registration.PluginAssembly]", "Lab");
        var sdk = plugin.References.Single(reference => reference.Display!.EndsWith("UPure.Sdk.dll", StringComparison.Ordinal));
        folder.Write(
            "Lab.dll",
            plugin.ReplaceReference(sdk, MetadataReference.CreateFromImage(future.RemoveReferences(sdk).Emit())).Emit());
        Assert.Contains("the plugin Lab was built with UPure.Sdk 99.0.0, which is newer", Refusal("Lab.dll"));
    }

    [Theory]
    [InlineData("absent", "no such plugin file or folder")]
    [InlineData("text/Lab.dll", "not a .NET assembly")]
    [InlineData("cut/Lab.dll", "not a .NET assembly")]
    [InlineData("plain/Helper.dll", "has no plugins")]
    [InlineData("plain", "no DLL in this folder has plugins")]
    [InlineData("manifest", "damaged .deps.json")]
    public void A_path_without_a_sound_plugin_is_refused(string path, string cause)
    {
        folder.Write("text/Lab.dll", "text");
        folder.Write("cut/Lab.dll", Attack("lab")[..700]);
        folder.Write("plain/Helper.dll", Helper(1));
        folder.Write("manifest/Lab.dll", Attack("lab"));
        folder.Write("manifest/Lab.deps.json", "{ \"targets\": ");
        Assert.Contains(cause, Refusal(path));
    }

    private static byte[] Helper(int value, string assembly = "Helper") =>
        PluginCompiler.Parse($$"""public static class Helper { public static int Value => {{value}}; }""", assembly).Emit();

    private static byte[] Attack(
        string name, string assembly = "Lab", string parameter = "", string body = "", byte[]? helper = null) => PluginCompiler
        .Parse(
            $$"""
            using Microsoft.Extensions.Logging;
            public record Options(int Size = 1);
            [Attack("{{name}}")]
            public class Lab : IAttack, ICheckOptions
            {
                public Lab(Options options, ILogger<Lab> logger{{parameter}}) { {{body}} }
                public void Check(OptionCheck check) { }
                public ImageEdit CreateTrigger(ImageShape shape, RandomStream random) => (image, _) => image.Clear();
            }
            """,
            assembly)
        .AddReferences(helper is null ? [] : [MetadataReference.CreateFromImage(helper)])
        .Emit();

    private void WriteWithHelper(string path, string name, int helperValue)
    {
        folder.Write($"{path}/Helper.dll", Helper(helperValue));
        string greeting = $"""logger.LogWarning("{name} has helper " + Helper.Value);""";
        folder.Write($"{path}/{name}.dll", Attack(name, name, body: greeting, helper: Helper(0)));
    }

    private IEnumerable<JsonElement> Outside(params string[] paths) =>
        Tool.RunUPure(folder.Root, ["plugins", "--format", "json", .. paths.SelectMany(path => new[] { "--plugins", path })])
            .Expect().Json.EnumerateArray().Where(plugin => plugin.TryGetProperty("file", out _));

    private string Refusal(string path)
    {
        string error = Tool.RunUPure(folder.Root, "plugins", "--plugins", path).Expect(2).Error;
        Assert.DoesNotContain("   at ", error);
        return error;
    }
}
