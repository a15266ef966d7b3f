using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Versions;

/// <summary>Each source is built twice, with the left and with the right side of every «left¦right».</summary>
public sealed partial class PluginCodeTests : IDisposable
{
    private const string Library = """
        namespace Library;
        «¦// A comment.»
        public static class Used { public static int Value() => Deeper.Value(); }
        public static class Deeper { public static int Value() => «1¦2»; }
        public static class Steady { public static int Value() => 1; }
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(OptimizationLevel.Debug)]
    [InlineData(OptimizationLevel.Release)]
    public void A_plugin_has_other_code_exactly_when_something_that_it_reaches_changes(OptimizationLevel level)
    {
        string[] changed =
        [
            Attack("literal", "«1¦2»"),
            Attack("text", """ "«a¦b»"[0] """),
            Attack("calls-helper", "Shared.Changed()"),
            Attack("calls-it-too", "Shared.Outer()"),
            Attack("static-field", "Seeded.Start"),
            Attack("constant", "Constants.Limit"),
            Attack("array", "new[] { 1, 2, 3, 4, 5, «6¦7» }[shape.Width % 6]"),
            Attack("lambda", "Shared.Lambda(shape.Width)"),
            Attack("iterator", "Shared.Sequence().Sum()"),
            Attack("generic", "Box<string>.Size()"),
            Attack("override", "((Animal)new Dog()).Legs"),
            Attack("library", "Library.Used.Value()"),
            "public sealed record Level(int Height = «1¦2»);" + Attack("default", "options.Height", "Level options"),
            "public enum Side { «Left, Right¦Right, Left» } public sealed record Sides(Side Side);"
                + Attack("choice", "(int)options.Side", "Sides options"),
        ];
        string[] same =
        [
            "/// <summary>«Before¦After».</summary>\n" + Attack("comment", "1 «¦/* one */\n\n»"),
            Attack("other-helper", "Shared.Steady(shape.Width) + Shared.Later().Sum()"),
            Attack("anonymous", "new { Size = shape.Width }.Size + new[] { 9, 8, 7, 6, 5, 4 }[shape.Width % 6]"),
            Attack("other-class", "Library.Steady.Value()"),
            Attack("record", "new Point(1, 2).ToString().Length") + "public sealed record Point(int X, int Y);",
        ];
        string source = $$"""
            «¦[assembly: System.Reflection.AssemblyInformationalVersion("1.0.0+c0ffee")]»
            «¦{{Attack("added", "new { Other = 1 }.Other")}}»
            public static class Shared
            {
                «¦public static int Added(int x) => new[] { x }.Sum(y => y + 1);»
                public static int Changed() => «1¦2»;
                public static int Outer() => Changed();
                public static int Lambda(int x) => new[] { x }.Sum(y => y «+¦-» 1);
                public static IEnumerable<int> Sequence() { yield return «1¦2»; }
                public static int Steady(int x) => new[] { x }.Where(y => y > x).Sum(y => y * 3);
                public static IEnumerable<int> Later() { yield return 3; }
            }
            public static class Seeded { public static readonly int Start = «1¦2»; }
            public static class Constants { public const int Limit = «1¦2»; }
            public static class Box<T> { public static int Size() => «1¦2»; }
            public abstract class Animal { public abstract int Legs { get; } }
            public sealed class Dog : Animal { public override int Legs => «3¦4»; }
            {{string.Join('\n', [.. changed, .. same])}}
            """;

        Assert.Equal(Names(changed).Order(), Rerun(source, [.. Names(changed), .. Names(same)], level).Order());
    }

    [Fact]
    public void Reflection_and_a_module_initializer_reach_further_than_any_reference()
    {
        string reflection = Attack("reflects", """(int)Type.GetType("Hidden")!.GetMethod("Value")!.Invoke(null, null)!""")
            + Attack("plain", "1") + "public static class Hidden { public static int Value() => «1¦2»; }";
        string initializer = Attack("plain", "Setup.Value") + """
            public static class Setup
            {
                public static int Value { get; private set; }
                [System.Runtime.CompilerServices.ModuleInitializer] public static void Run() => Value = «1¦2»;
            }
            """;

        Assert.Equal(["reflects"], Rerun(reflection, ["reflects", "plain"], OptimizationLevel.Release));
        Assert.Equal(["plain"], Rerun(initializer, ["plain"], OptimizationLevel.Release));
    }

    private static string Attack(string name, string value, string parameter = "") => $$"""
        [Attack("{{name}}")] public sealed class Of_{{name.Replace('-', '_')}}({{parameter}}) : IAttack
        {
            public ImageEdit CreateTrigger(ImageShape shape, RandomStream random) => (image, _) => image[0] = (byte)({{value}});
        }

        """;

    private static IEnumerable<string> Names(string[] attacks) => attacks.Select(attack => attack.Split('"')[1]);

    [GeneratedRegex("«(.*?)¦(.*?)»", RegexOptions.Singleline)]
    private static partial Regex Edit();

    /// <summary>The attacks whose jobs the second build has to run again.</summary>
    private List<string> Rerun(string source, string[] attacks, OptimizationLevel level)
    {
        void Build(string side)
        {
            var library = PluginCompiler.Parse(Edit().Replace(Library, side), "Library");
            library = library.WithOptions(library.Options.WithOptimizationLevel(level));
            var plugins = PluginCompiler.Parse(Edit().Replace(source, side), "Lab").AddReferences(library.ToMetadataReference());
            folder.Write("Library.dll", library.Emit());
            folder.Write("Lab.dll", plugins.WithOptions(plugins.Options.WithOptimizationLevel(level)).Emit());
        }

        var choices = attacks.Select(name =>
            name == "choice" ? "{ use: choice, side: left }" : name == "default" ? "{ use: default, height: 5 }" : name);
        folder.Write("grid.yaml", $$"""
            plugins: [Lab.dll]
            base: { dataset: { use: shapes, size: 8, train: 40, test: 10 }, attack.rate: 0.05 }
            matrix: { attack: [{{string.Join(", ", choices)}}] }
            """);
        Build("$1");
        Tool.RunUPure(folder.Root, "run", "grid.yaml").Expect();
        Build("$2");
        return
        [
            .. Tool.RunUPure(folder.Root, "plan", "grid.yaml", "--format", "json").Expect().Json.GetProperty("jobs")
            .EnumerateArray()
                .Where(job => !job.GetProperty("done").GetBoolean())
                .Select(job => job.GetProperty("params").GetProperty("attack").GetString()!),
        ];
    }
}
