using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Generators.Tests;

public sealed class OutputTests
{
    private const string EveryType = """
        using Microsoft.Extensions.Logging;

        public enum Mode { Fast, VerySlow, Float32 }

        /// <param name="Root">Where "it" is, with a \ & a < in it.</param>
        /// <param name="EMADecay">
        /// Half of <paramref name="L2Weight"/>,
        /// as in <see cref="System.Math.Pow(double, double)"/> and <c>code</c>.
        /// </param>
        public sealed record All(
            [Path] string Root,
            [DefaultPlugin("keep")] IStrategy Strategy,
            [Bounds(0, 1)] double EMADecay = 0.5,
            [Bounds(-3)] int L2Weight = -1,
            bool Flag = true,
            string Text = "a\"b",
            Mode Mode = Mode.VerySlow,
            IntOrAuto Tau = default,
            int? Count = null,
            Mode? @class = null,
            IntOrAuto? Other = null);

        [Strategy("keep")]
        public record Keep : IStrategy { public SpectralEdit Fit(SpectralRegion region, PurifierContext context) => null!; }

        /// <summary>Takes all.</summary>
        [Defense("all", Revision = 3)]
        internal sealed class Defense(ILogger plain, All options, ILogger<Defense> typed, TimeProvider? absent = null) : IRepair
        {
            public void Repair(RepairContext context) { }

            public override string ToString() => FormattableString.Invariant($"{options} {plain == typed} {absent is null}");
        }
        """;

    private static readonly ServiceProvider Services = Load(EveryType);
    private static readonly PluginDescriptor Defense =
        Services.GetServices<PluginDescriptor>().Single(plugin => plugin.Name == "all");

    [Fact]
    public void A_plugin_is_described_by_its_attribute_and_comments()
    {
        Assert.Equal(
            (PluginKind.Defense, 3, "Takes all.", ""), (Defense.Kind, Defense.Revision, Defense.Summary, Defense.Fingerprint));
        Assert.Equal("Where \"it\" is, with a \\ & a < in it.", Defense.Options[0].Summary);
        Assert.Equal("Half of l2_weight, as in Pow and code.", Defense.Options[2].Summary);
        Assert.Equal(["fast", "very-slow", "float32"], Defense.Options[6].Choices);
        Assert.Equal(
            [
                ("root", OptionType.Path, null, true, null, null),
                ("strategy", OptionType.Strategy, "keep", false, null, null),
                ("ema_decay", OptionType.Number, 0.5, false, 0, 1),
                ("l2_weight", OptionType.Integer, -1, false, -3, null),
                ("flag", OptionType.Boolean, true, false, null, null),
                ("text", OptionType.Text, "a\"b", false, null, null),
                ("mode", OptionType.Choice, "very-slow", false, null, null),
                ("tau", OptionType.IntegerOrAuto, "auto", false, null, null),
                ("count", OptionType.Integer, null, false, null, null),
                ("class", OptionType.Choice, null, false, null, null),
                ("other", OptionType.IntegerOrAuto, null, false, null, null),
            ],
            Defense.Options.Select(
                option => (option.Name, option.Type, option.Default, option.Required, option.Minimum, option.Maximum)));
    }

    [Fact]
    public void Absent_options_take_their_defaults_and_services_are_injected() => Assert.Equal(
        "All { Root = /data, Strategy = Keep { }, EMADecay = 0.5, L2Weight = -1, Flag = True, Text = a\"b, Mode = VerySlow, " +
        "Tau = IntOrAuto { Number =  }, Count = , class = , Other =  } True True",
        Created(new() { ["root"] = "/data" }));

    [Fact]
    public void Given_options_are_bound() => Assert.Equal(
        "All { Root = /, Strategy = Keep { }, EMADecay = 1, L2Weight = 7, Flag = False, Text = t, Mode = Float32, " +
        "Tau = IntOrAuto { Number = 4 }, Count = 2, class = Fast, Other = IntOrAuto { Number =  } } True True",
        Created(new()
        {
            ["root"] = "/",
            ["ema_decay"] = 1.0,
            ["l2_weight"] = 7,
            ["flag"] = false,
            ["text"] = "t",
            ["mode"] = "float32",
            ["tau"] = 4,
            ["count"] = 2,
            ["class"] = "fast",
            ["other"] = "auto",
        }));

    [Fact]
    public void The_text_is_the_same_in_any_culture_and_with_parsed_comments()
    {
        var compilation = PluginCompiler.Parse(EveryType, "my-lab.plugins");
        string text = Generated(compilation);
        Assert.Contains("public static IServiceCollection AddMyLabPlugins(this IServiceCollection collection)", text);
        Assert.Contains("""Name = "ema_decay", Type = OptionType.Number, Default = 0.5d, Minimum = 0d, Maximum = 1d,""", text);

        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−" } };
        var plain =
            CSharpSyntaxTree.ParseText(EveryType.ReplaceLineEndings("\r\n"), new(documentationMode: DocumentationMode.None));
        Assert.Equal(text, Generated(compilation.ReplaceSyntaxTree(compilation.SyntaxTrees[0], plain)));
    }

    [Fact]
    public void An_assembly_without_plugins_gets_no_code() =>
        Assert.Empty(PluginCompiler.Driver().RunGenerators(PluginCompiler.Parse("class Plain;")).GetRunResult().GeneratedTrees);

    [Theory]
    [InlineData("using Microsoft", "// Moves every line.\nusing Microsoft", true)]
    [InlineData("context) { }", "context) { context.Report(\"edited\", 1); }", true)]
    [InlineData("EMADecay = 0.5", "EMADecay = 0.25", false)]
    [InlineData("Takes all.", "Takes more.", false)]
    public void Only_an_edit_that_matters_generates_again(string before, string after, bool cached)
    {
        var compilation = PluginCompiler.Parse(EveryType);
        var edited = compilation.ReplaceSyntaxTree(
            compilation.SyntaxTrees[0], CSharpSyntaxTree.ParseText(EveryType.Replace(before, after), path: "Plugin.cs"));
        var result = PluginCompiler.Driver().RunGenerators(compilation).RunGenerators(edited).GetRunResult().Results.Single();

        var emitting =
            result.TrackedOutputSteps.SelectMany(steps => steps.Value).Single(step => step.Inputs[0].Source.Name == "Plugins");
        Assert.Equal(cached, emitting.Outputs.Single().Reason == IncrementalStepRunReason.Cached);
    }

    [Fact]
    public void The_manuals_attack_has_two_options_in_25_lines_and_works()
    {
        string source = Regex.Match(
            File.ReadAllText(Repository.PathOf("docs/plugins.md")),
            "```csharp\n(.*?)\n```",
            RegexOptions.Singleline).Groups[1].Value;
        Assert.InRange(source.Split('\n').Length, 1, 25);

        using var services = Load(source, usings: false);
        var plugin = services.GetRequiredService<PluginDescriptor>();
        Assert.Equal(["strength", "period"], plugin.Options.Select(option => option.Name));
        var attack = (IAttack)plugin.Create(new Dictionary<string, object> { ["strength"] = 10 }, services);
        byte[] image = [0, 250, 0, 250];
        attack.CreateTrigger(new(1, 2, 2), new RandomStream(0))(image, new RandomStream(0));
        Assert.Equal([10, 255, 0, 250], image);
    }

    private static string Created(Dictionary<string, object> values)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        return Defense.Create(values, Services).ToString()!;
    }

    private static string Generated(Compilation compilation) =>
        PluginCompiler.Driver().RunGenerators(compilation).GetRunResult().GeneratedTrees.Single().ToString();

    private static ServiceProvider Load(string source, bool usings = true)
    {
        var compilation = PluginCompiler.Parse(source);
        if (!usings)
        {
            compilation = compilation.RemoveSyntaxTrees(compilation.SyntaxTrees[1]);
        }

        var services = new ServiceCollection().AddSingleton(typeof(ILogger<>), typeof(NullLogger<>));
        Assembly.Load(compilation.Emit()).GetCustomAttribute<PluginAssemblyAttribute>()!.AddTo(services);
        return services.BuildServiceProvider();
    }
}
